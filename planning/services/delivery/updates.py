"""A firm's changes for its own software: the same from the API and by webhook. Fields are only ever added."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from planning.models import Plan, Route, Subcontractor
from planning.services.delivery.route_json import RouteDetailSerializer
from planning.services.delivery.suti import suti_orders
from planning.services.plans.itinerary import ItineraryStop, itineraries
from planning.services.plans.versions import SENTENCES, ChangeKind, RouteChange, changes_since, described

FORMAT = 1


@dataclass(frozen=True)
class Update:
    """What takes one firm from version `since` of a day to `plan`."""

    plan: Plan
    firm: Subcontractor
    since: int
    format = FORMAT

    @cached_property
    def changes(self) -> Sequence[RouteChange]:
        return described(changes_since(self.plan, self.since, self.firm))

    @cached_property
    def itineraries(self) -> dict[Route, list[ItineraryStop]]:
        return itineraries([change.route for change in self.changes if change.route])

    @property
    def codes(self) -> list[str]:
        return list(self.plan.routes.filter(subcontractor=self.firm).order_by("code").values_list("code", flat=True))

    def as_data(self) -> Any:
        return UpdateSerializer(self, context={"itineraries": self.itineraries, "zone": self.plan.rules.zone}).data

    def as_suti(self) -> bytes:
        """A changed route is cancelled and ordered again, which every receiver understands."""
        return suti_orders(self.firm, self.itineraries, [change.earlier for change in self.changes if change.earlier])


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
    code = serializers.CharField(source="latest.code")
    change = serializers.ChoiceField(ChangeKind.choices, source="kind")
    differences = DifferenceSerializer(many=True)
    route = RouteDetailSerializer(allow_null=True, help_text="The whole route as it is now. Null if withdrawn.")


class UpdateSerializer(serializers.Serializer):
    format = serializers.IntegerField()
    date = serializers.DateField(source="plan.service_day")
    subcontractor = serializers.CharField(source="firm.code")
    since = serializers.IntegerField()
    version = serializers.IntegerField(source="plan.version")
    published_at = serializers.DateTimeField(source="plan.published_at")
    codes = serializers.ListField(child=serializers.CharField(), help_text="All the firm's routes in this version.")
    changes = RouteChangeSerializer(many=True)
