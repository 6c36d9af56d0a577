from django.urls import path
from rest_framework.routers import SimpleRouter

from planning.api.rules import cutoff, rule_sets

router = SimpleRouter()
router.register("api/rule-sets", rule_sets.RuleSets, "api-rule_set")
router.register("api/pricing-rules", rule_sets.PricingRules, "api-pricing")

urlpatterns = [
    path("api/cutoff/", cutoff.CutoffEndpoint.as_view({"get": "show", "patch": "change"}), name="api-cutoff"),
    *router.urls,
]
