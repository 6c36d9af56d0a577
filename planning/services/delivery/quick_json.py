"""A serializer's output at a fraction of its cost. A national day's routes have over a million fields."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from rest_framework import serializers

AS_THEY_ARE = (
    serializers.BooleanField,
    serializers.CharField,
    serializers.ChoiceField,
    serializers.FloatField,
    serializers.IntegerField,
)


def representer(serializer: serializers.Serializer) -> Callable[[Any], dict[str, Any]]:
    """Like its `to_representation`, for objects whose attributes already have the types of their fields."""
    readers = {name: _reader(serializer, field) for name, field in serializer.fields.items()}
    return lambda instance: {name: read(instance) for name, read in readers.items()}


def _reader(serializer: serializers.Serializer, field: serializers.Field) -> Callable[[Any], Any]:
    if isinstance(field, serializers.SerializerMethodField):
        return getattr(serializer, str(field.method_name))
    read = attrgetter(str(field.source))
    if isinstance(field, AS_THEY_ARE):
        return read
    write = representer(field) if isinstance(field, serializers.Serializer) else field.to_representation
    return lambda instance: None if (value := read(instance)) is None else write(value)
