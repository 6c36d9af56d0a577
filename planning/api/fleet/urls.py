from rest_framework.routers import SimpleRouter

from planning.api.fleet import availability, shares, subcontractors

router = SimpleRouter()
router.register("api/subcontractors", subcontractors.Subcontractors, "api-subcontractor")
router.register("api/bases", subcontractors.Bases, "api-base")
router.register("api/shares", shares.Shares, "api-share")
router.register("api/days-out", shares.DaysOut, "api-day_out")
router.register("api/availability", availability.Availabilities, "api-availability")

urlpatterns = router.urls
