"""A serializer's output at a fraction of its cost. A national day's routes have over a million fields."""

import json
from collections.abc import Callable, Sequence
from functools import lru_cache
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
    if isinstance(field, serializers.DateField | serializers.TimeField):
        write = lru_cache(maxsize=2048)(write)
    return lambda instance: None if (value := read(instance)) is None else write(value)


def json_texts(serializer: serializers.Serializer, instances: Sequence[Any]) -> list[str]:
    """What `representer` gives for each, as JSON. It goes field by field, which leaves the loops to C."""
    columns = [_column(serializer, field, instances) for field in serializer.fields.values()]
    template = "{" + ", ".join(f'"{name}": %s' for name in serializer.fields) + "}"
    return [template % row for row in zip(*columns, strict=True)]


def _column(serializer: serializers.Serializer, field: serializers.Field, instances: Sequence[Any]) -> list[str]:
    if isinstance(field, serializers.Serializer):
        parts = list(map(attrgetter(str(field.source)), instances))
        distinct = {id(part): part for part in parts if part is not None}
        texts = dict(zip(distinct, json_texts(field, list(distinct.values())), strict=True))
        return [texts.get(id(part), "null") for part in parts]
    read = attrgetter(str(field.source)) if isinstance(field, AS_THEY_ARE) else _reader(serializer, field)
    values = list(map(read, instances))
    lines = json.dumps(values, ensure_ascii=False, separators=("\n", ": "))[1:-1].split("\n")  # text has it as \n
    if len(lines) == len(values):
        return lines
    return ["null" if value is None else json.dumps(value, ensure_ascii=False) for value in values]  # lists or objects
