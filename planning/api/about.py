"""Who is calling, and the page that describes the API."""

from django.http import HttpResponse
from django.shortcuts import render
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from planning import access
from planning.models import User


class CallerSerializer(serializers.ModelSerializer):
    subcontractor = serializers.CharField(source="subcontractor.code", allow_null=True)

    class Meta:
        model = User
        fields = ["username", "role", "subcontractor"]


class Caller(APIView):
    roles = access.SIGNED_IN

    @extend_schema(responses=CallerSerializer)
    def get(self, request: Request) -> Response:
        """Whose token or login this is."""
        return Response(CallerSerializer(request.user).data)


@access.allow(*access.SIGNED_IN)
def reference(request: access.Request) -> HttpResponse:
    return render(request, "api/reference.html")
