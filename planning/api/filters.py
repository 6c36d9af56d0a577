from django import forms
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field


@extend_schema_field(OpenApiTypes.INT)
class IdFilter(filters.Filter):
    """Unlike a choice of rows, this does not tell whether a row that the user may not see exists."""

    field_class = forms.IntegerField


def day_filters(field: str) -> tuple[filters.DateFilter, filters.DateFilter, filters.DateFilter]:
    """For a filter set's `date`, `first` and `last`."""
    return (
        filters.DateFilter(field, help_text="One service day."),
        filters.DateFilter(field, "gte", help_text="The first service day."),
        filters.DateFilter(field, "lte", help_text="The last service day."),
    )
