from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint
from planning.models import CutoffSettings
from planning.services.workflows.cutoff import save_settings


class CutoffSerializer(serializers.ModelSerializer):
    class Meta:
        model = CutoffSettings
        fields = ["time", "automatic", "limit_minutes", "publish"]


class CutoffEndpoint(Endpoint):
    queryset = CutoffSettings.objects.all()
    serializer_class = CutoffSerializer
    roles = PLANNERS

    def show(self, request: Request) -> Response:
        """When the next day is planned by itself, and how long that may take."""
        return Response(CutoffSerializer(CutoffSettings.current()).data)

    def change(self, request: Request) -> Response:
        """Change some of those settings."""
        cutoff = CutoffSettings.current()
        vars(cutoff).update(self.body(CutoffSerializer, partial=True))
        save_settings(cutoff, self.user)
        return self.show(request)
