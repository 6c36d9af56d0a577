from django.urls import path
from rest_framework.routers import SimpleRouter

from planning.api.roads.chargers import Chargers
from planning.api.roads.conditions import Closures, MeasuredSpeeds, Speeds
from planning.api.roads.traffic import TrafficTables

router = SimpleRouter()
router.register("api/closures", Closures, "api-closure")
router.register("api/chargers", Chargers, "api-charger")
router.register("api/traffic-tables", TrafficTables, "api-traffic")

urlpatterns = [
    path("api/speeds/", Speeds.as_view({"get": "show", "put": "set_caps"}), name="api-speeds"),
    path("api/speeds/measured/", MeasuredSpeeds.as_view({"put": "load", "delete": "drop"}), name="api-measured-speeds"),
    *router.urls,
]
