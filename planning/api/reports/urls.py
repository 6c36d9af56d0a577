from rest_framework.routers import SimpleRouter

from planning.api.reports import reports

router = SimpleRouter()
router.register("api/reports", reports.Reports, "api-report")

urlpatterns = router.urls
