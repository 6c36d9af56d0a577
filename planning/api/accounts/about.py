"""Who is calling, and the page that describes the API."""

import json
from functools import cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework import serializers
from rest_framework.renderers import BaseRenderer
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


class Description(APIView):
    """The OpenAPI schema, as YAML or with `?format=json` as JSON."""

    roles = access.EVERYONE
    renderer_classes = SpectacularAPIView.renderer_classes

    @extend_schema(exclude=True)
    def get(self, request: Request) -> HttpResponse:
        renderer: Any = request.accepted_renderer
        charset = f"; charset={renderer.charset}" if renderer.charset else ""
        return HttpResponse(_rendered(renderer.__class__), renderer.media_type + charset)


@cache
def _rendered(renderer: type[BaseRenderer]) -> str | bytes:
    return renderer().render(_description(), renderer_context={})


@cache
def _description() -> dict[str, Any]:
    """Made once: it takes a second, and anybody may ask for it."""
    with translation.override("en"):
        return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}))


@access.allow(*access.SIGNED_IN)
def reference(request: access.Request) -> HttpResponse:
    return render(request, "api/reference.html")
