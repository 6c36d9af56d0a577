from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint
from planning.models import CutoffSettings


class CutoffSerializer(serializers.ModelSerializer):
    class Meta:
        model = CutoffSettings
        fields = ["time", "automatic", "limit_minutes", "publish", "answer_minutes", "closing_days", "closing_time"]


class CutoffEndpoint(Endpoint):
    queryset = CutoffSettings.objects.all()
    serializer_class = CutoffSerializer
    roles = PLANNERS
    changes_settings = True

    def show(self, request: Request) -> Response:
        """When the next day is planned by itself, how long that may take, and when a day closes."""
        return Response(CutoffSerializer(CutoffSettings.current()).data)

    def change(self, request: Request) -> Response:
        """Change some of those settings."""
        cutoff = CutoffSettings.current()
        vars(cutoff).update(self.body(CutoffSerializer, partial=True))
        cutoff.save_changed()
        return self.show(request)
