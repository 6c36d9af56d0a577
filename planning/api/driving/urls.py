from rest_framework.routers import SimpleRouter

from planning.api.driving import events

router = SimpleRouter()
router.register("api/events", events.Events, "api-event")

urlpatterns = router.urls
