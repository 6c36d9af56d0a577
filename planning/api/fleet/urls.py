from rest_framework.routers import SimpleRouter

from planning.api.fleet import shares, subcontractors

router = SimpleRouter()
router.register("api/subcontractors", subcontractors.Subcontractors, "api-subcontractor")
router.register("api/bases", subcontractors.Bases, "api-base")
router.register("api/shares", shares.Shares, "api-share")
router.register("api/days-out", shares.DaysOut, "api-day_out")

urlpatterns = router.urls
