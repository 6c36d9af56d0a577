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
    """Like its `to_representation`, for objects of which several attributes already have their fields' types."""
    fields = serializer.fields
    plain = {name: str(field.source) for name, field in fields.items() if isinstance(field, AS_THEY_ARE)}
    others = [(name, _reader(serializer, field)) for name, field in fields.items() if name not in plain]
    in_order, read_plain = dict.fromkeys(fields), attrgetter(*plain.values())

    def represent(instance: Any) -> dict[str, Any]:
        values = in_order.copy()
        values.update(zip(plain, read_plain(instance), strict=True))
        for name, read in others:
            values[name] = read(instance)
        return values

    return represent


def _reader(serializer: serializers.Serializer, field: serializers.Field) -> Callable[[Any], Any]:
    if isinstance(field, serializers.SerializerMethodField):
        return getattr(serializer, str(field.method_name))
    read = attrgetter(str(field.source))
    write = representer(field) if isinstance(field, serializers.Serializer) else field.to_representation
    return lambda instance: None if (value := read(instance)) is None else write(value)
