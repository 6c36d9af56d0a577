"""A firm's changes for its own software: the same from the API and by webhook. Fields are only ever added."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planning.models import Plan, Route, Subcontractor
from planning.services.delivery.route_json import RouteDetailSerializer
from planning.services.plans.itinerary import ItineraryStop, itineraries
from planning.services.plans.versions import (
    SENTENCES,
    ChangeKind,
    RouteChange,
    changes_since,
    described,
    routes_of_firm,
)

FORMAT = 1


@dataclass(frozen=True)
class Correction:
    """For a route that did not change between the two versions, while a call in between may have said otherwise."""

    code: str
    route: Route | None
    differences = ()

    @property
    def kind(self) -> ChangeKind:
        return ChangeKind.CHANGED if self.route else ChangeKind.WITHDRAWN


@dataclass(frozen=True)
class Update:
    """What takes one subcontractor from version `since` of a day to `plan`."""

    plan: Plan
    firm: Subcontractor
    since: int
    doubtful_codes: Collection[str] = ()  # routes to state in any case
    format = FORMAT

    @cached_property
    def changes(self) -> Sequence[RouteChange | Correction]:
        changes = described(changes_since(self.plan, self.since, self.firm))
        if not (unstated := set(self.doubtful_codes) - {change.code for change in changes}):
            return changes
        own = {route.code: route for route in routes_of_firm(self.plan, self.firm)}
        return [*changes, *(Correction(code, own.get(code)) for code in sorted(unstated))]

    @cached_property
    def itineraries(self) -> dict[Route, list[ItineraryStop]]:
        return itineraries([change.route for change in self.changes if change.route])

    @property
    def codes(self) -> list[str]:
        return [route.code for route in routes_of_firm(self.plan, self.firm)]

    def as_data(self) -> Any:
        return UpdateSerializer(self, context={"itineraries": self.itineraries, "zone": self.plan.rules.zone}).data


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "integer"}]})
class Value(serializers.ReadOnlyField):
    def to_representation(self, value: Any) -> Any:
        return value.astimezone(self.context["zone"]).isoformat() if isinstance(value, dt.datetime) else value


class DifferenceSerializer(serializers.Serializer):
    what = serializers.ChoiceField(list(SENTENCES))
    booking = serializers.CharField(help_text="The booking's reference, if it concerns one.")
    before = Value(allow_null=True)
    after = Value(allow_null=True)


class RouteChangeSerializer(serializers.Serializer):
    code = serializers.CharField()
    change = serializers.ChoiceField(ChangeKind.choices, source="kind")
    differences = DifferenceSerializer(many=True)
    route = RouteDetailSerializer(allow_null=True, help_text="The whole route as it is now. Null if withdrawn.")


class UpdateSerializer(serializers.Serializer):
    format = serializers.IntegerField()
    date = serializers.DateField(source="plan.service_day")
    subcontractor = serializers.CharField(source="firm.code")
    since = serializers.IntegerField(help_text="With 0, this document replaces all that you have of the day.")
    version = serializers.IntegerField(source="plan.version")
    published_at = serializers.DateTimeField(source="plan.published_at")
    codes = serializers.ListField(child=serializers.CharField(), help_text="All the firm's routes in this version.")
    changes = RouteChangeSerializer(many=True)
