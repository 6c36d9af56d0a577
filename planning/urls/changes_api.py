from django.urls import include, path
from rest_framework.routers import SimpleRouter

from planning.api.cutoff import TheCutoff
from planning.api.deliveries import Deliveries, Webhooks
from planning.api.history import Changes, History
from planning.api.plan_edits import PlanEdits
from planning.api.road_changes import Closures, MeasuredSpeeds, Speeds

router = SimpleRouter()
router.register("plans", PlanEdits, "api-plan")
router.register("history", History, "api-history")
router.register("closures", Closures, "api-closure")
router.register("webhooks", Webhooks, "api-webhook")
router.register("deliveries", Deliveries, "api-delivery")

urlpatterns = [
    path("api/changes/", Changes.as_view({"get": "since"}), name="api-changes"),
    path("api/speeds/", Speeds.as_view({"get": "show", "put": "set_caps"}), name="api-speeds"),
    path("api/speeds/measured/", MeasuredSpeeds.as_view({"put": "load", "delete": "drop"}), name="api-measured-speeds"),
    path("api/cutoff/", TheCutoff.as_view({"get": "show", "patch": "change"}), name="api-cutoff"),
    path("api/", include(router.urls)),
]
