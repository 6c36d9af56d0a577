from rest_framework.routers import SimpleRouter

from planning.api.runs import runs

router = SimpleRouter()
router.register("api/days", runs.Days, "api-day")
router.register("api/runs", runs.Runs, "api-run")

urlpatterns = router.urls
