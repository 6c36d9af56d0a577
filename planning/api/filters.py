from django import forms
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field


@extend_schema_field(OpenApiTypes.INT)
class IdFilter(filters.Filter):
    """Unlike a choice of rows, this does not tell whether a row that the user may not see exists."""

    field_class = forms.IntegerField
