from rest_framework.routers import SimpleRouter

from planning.api.reports import corrections, reports

router = SimpleRouter()
router.register("api/reports", reports.Reports, "api-report")
router.register("api/corrections", corrections.Corrections, "api-correction")

urlpatterns = router.urls
