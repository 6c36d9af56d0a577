from django.urls import path
from rest_framework.routers import SimpleRouter

from planning.api.driving import corrections, events, today

router = SimpleRouter()
router.register("api/events/corrections", corrections.TimeCorrections, "api-time-correction")
router.register("api/events", events.Events, "api-event")

urlpatterns = [path("api/today/", today.Today.as_view({"get": "show"}), name="api-today"), *router.urls]
