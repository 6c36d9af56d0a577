from django.urls import include, path
from rest_framework.routers import SimpleRouter

from planning.api import about, bookings, fleet, imports, plans, reports, routes, rules, runs, shares

router = SimpleRouter()
router.register("days", runs.Days, "api-day")
router.register("bookings", bookings.Bookings, "api-booking")
router.register("imports", imports.Imports, "api-import")
router.register("subcontractors", fleet.Subcontractors, "api-subcontractor")
router.register("bases", fleet.Bases, "api-base")
router.register("shares", shares.Shares, "api-share")
router.register("days-out", shares.DaysOut, "api-day_out")
router.register("rule-sets", rules.RuleSets, "api-rule_set")
router.register("pricing-rules", rules.PricingRules, "api-pricing")
router.register("runs", runs.Runs, "api-run")
router.register("plans", plans.Plans, "api-plan")
router.register("routes", routes.Routes, "api-route")
router.register("reports", reports.Reports, "api-report")

urlpatterns = [
    path("api/", about.reference, name="api-docs"),
    path("api/me/", about.Caller.as_view(), name="api-me"),
    path("api/schema/", about.Description.as_view(), name="api-schema"),
    path("api/", include(router.urls)),
]
