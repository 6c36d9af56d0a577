from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from planning.access import EVERYONE, allow
from planning.api.routes import Routes

router = SimpleRouter()
router.register("routes", Routes, "api-route")

urlpatterns = [
    path("api/schema/", allow(*EVERYONE)(SpectacularAPIView.as_view()), name="api-schema"),
    path("api/", include(router.urls)),
]
