from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning.access import PLANNERS
from planning.api.base import Endpoint, Visible
from planning.api.plans.history import HistoryEntrySerializer
from planning.messages import translate
from planning.models import Booking, HistoryEntry, Plan
from planning.services.editing import applying, proposals
from planning.services.editing.context import EditContext
from planning.services.editing.drafts import newest_of
from planning.services.plans.findings.roads import late_routes
from routing.files.plans import route_to_json


class Sentence(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return translate(value)


class EditSerializer(serializers.Serializer):
    action = serializers.ChoiceField(proposals.EditKind.choices)
    booking = Visible("id", queryset=Booking.objects.all(), default=None, allow_null=True, help_text="To move.")
    route = serializers.CharField(
        default="",
        allow_blank=True,
        help_text="The code of the route to give, or to move to. Empty is a route of its own.",
    )
    firm = serializers.CharField(
        default="",
        allow_blank=True,
        help_text="Its code: to give the route to, or whose routes alone to reassign.",
    )


class SeenSerializer(serializers.Serializer):
    revision = serializers.IntegerField(
        min_value=0, help_text="The plan's revision as you saw it. If it has moved: 409."
    )


class ApplySerializer(EditSerializer, SeenSerializer):
    reason = serializers.CharField(default="", max_length=applying.LONGEST_REASON, help_text="To overrule the rules.")


class RoutePinSerializer(SeenSerializer):
    route = serializers.CharField()
    pinned = serializers.BooleanField(default=True)


class ImproveSerializer(SeenSerializer):
    search_s = serializers.IntegerField(min_value=1, max_value=3600, default=None)


class ImprovingSerializer(serializers.Serializer):
    run = serializers.IntegerField()


class WhichBookingSerializer(serializers.Serializer):
    booking = Visible("id", queryset=Booking.objects.all())


class WhichRouteSerializer(serializers.Serializer):
    route = serializers.CharField(help_text="Its code.")


class BrokenRuleSerializer(serializers.Serializer):
    route = serializers.CharField()
    booking = serializers.CharField()
    rule = serializers.CharField()
    excess = serializers.FloatField(help_text="In the rule's unit: minutes, paid km an hour, or places.")
    message = Sentence()


class LeftOutSerializer(serializers.Serializer):
    booking = serializers.CharField()
    cause = serializers.CharField()
    reason = Sentence()


class FullFeeSerializer(serializers.Serializer):
    route = serializers.CharField()
    hourly_paid_km = serializers.FloatField()
    extra_cents = serializers.IntegerField(help_text="The discount that it loses.")


class EffectSerializer(serializers.Serializer):
    plan = serializers.IntegerField(source="plan.pk", help_text="The plan to apply it to: the last draft, if any.")
    revision = serializers.IntegerField(source="plan.revision")
    edit = EditSerializer()
    added_s = serializers.IntegerField(source="change.added_s")
    added_m = serializers.IntegerField(source="change.added_m")
    added_cents = serializers.IntegerField(source="change.added_cents")
    late_risks = serializers.DictField(
        source="change.late_risks", child=serializers.FloatField(), help_text="Of each ride in the changed routes."
    )
    added_late_rides = serializers.FloatField(
        source="change.added_late_rides", allow_null=True, help_text="Expected. Null for a plan without a forecast."
    )
    moved_pickups_s = serializers.DictField(source="change.moved_pickups_s", child=serializers.IntegerField())
    violations = BrokenRuleSerializer(source="change.violations", many=True)
    at_full_fee = FullFeeSerializer(many=True, help_text="The routes that fall under the hourly threshold.")
    rejected_before = serializers.BooleanField(help_text="The route goes to a subcontractor that has rejected it.")
    unplanned = LeftOutSerializer(source="change.unplanned", many=True)
    shares = serializers.SerializerMethodField(help_text="Of each firm whose paid km changes.")
    routes = serializers.SerializerMethodField(help_text="The changed and new routes, as in a plan file.")
    removed = serializers.SerializerMethodField()

    @extend_schema_field(serializers.ListField(child=serializers.DictField()))
    def get_shares(self, proposal: proposals.Proposal) -> Any:
        return [
            {
                "subcontractor": new.subcontractor,
                "paid_m_before": old.paid_m,
                "paid_m": new.paid_m,
                "target_m": round(new.target_m),
                "inside_band": new.inside_band,
            }
            for old, new in proposal.shares
        ]

    @extend_schema_field(serializers.ListField(child=serializers.DictField()))
    def get_routes(self, proposal: proposals.Proposal) -> Any:
        return [route_to_json(route, proposal.plan.rules.zone) for route in proposal.change.after]

    def get_removed(self, proposal: proposals.Proposal) -> list[str]:
        return sorted(proposal.change.route_ids - {route.id for route in proposal.change.after})


class DoneSerializer(HistoryEntrySerializer):
    revision = serializers.IntegerField(source="plan.revision")

    class Meta(HistoryEntrySerializer.Meta):
        fields = [*HistoryEntrySerializer.Meta.fields, "revision"]


class DelaySerializer(serializers.Serializer):
    route = serializers.CharField()
    late_s = serializers.IntegerField()
    cut_off = serializers.BooleanField()


class PlanEdits(Endpoint):
    """Editing a plan. An edit of a published plan goes into a new draft, which the answer names."""

    queryset = Plan.objects.all()
    roles = PLANNERS
    pagination_class = None
    filter_backends = ()

    @extend_schema(parameters=[WhichBookingSerializer], responses=EffectSerializer(many=True))
    @action(["get"], detail=True)
    def places(self, request: Request, pk: str) -> Response:
        """The best few places for a booking, least added time and risk first."""
        found = proposals.options(newest_of(self.get_object()), **self.query(WhichBookingSerializer))
        return Response(EffectSerializer(found, many=True).data)

    @extend_schema(parameters=[WhichRouteSerializer], responses=EffectSerializer(many=True))
    @action(["get"], detail=True)
    def offers(self, request: Request, pk: str) -> Response:
        """The next best firms for a route."""
        found = proposals.offers(newest_of(self.get_object()), self.query(WhichRouteSerializer)["route"])
        return Response(EffectSerializer(found, many=True).data)

    @extend_schema(responses=DelaySerializer(many=True))
    @action(["get"], detail=True, url_path="late-routes")
    def late(self, request: Request, pk: str) -> Response:
        """The routes that closures and speeds make late, worst first."""
        return Response(DelaySerializer(late_routes(EditContext(self.get_object())), many=True).data)

    @extend_schema(request=EditSerializer, responses=EffectSerializer)
    @action(["post"], detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """What an edit would do. Nothing changes."""
        plan = newest_of(self.get_object())
        return Response(EffectSerializer(proposals.propose(plan, proposals.Edit(**self.body(EditSerializer)))).data)

    @extend_schema(request=ApplySerializer, responses=DoneSerializer)
    @action(["post"], detail=True)
    def edit(self, request: Request, pk: str) -> Response:
        """Apply an edit. One that breaks a rule is refused without a reason."""
        plan, values = self.get_object(), self.body(ApplySerializer)
        seen = {name: values.pop(name) for name in ("revision", "reason")}
        return self._done(applying.apply_edit(plan, proposals.Edit(**values), self.user, **seen))

    @extend_schema(request=RoutePinSerializer, responses=DoneSerializer)
    @action(["post"], detail=True)
    def pin(self, request: Request, pk: str) -> Response:
        """Pin or unpin a route."""
        plan, values = self.get_object(), self.body(RoutePinSerializer)
        return self._done(applying.pin(plan, values.pop("route"), self.user, **values))

    @extend_schema(request=SeenSerializer, responses=DoneSerializer)
    @action(["post"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Take back a draft's last edit."""
        return self._done(applying.undo(self.get_object(), self.user, **self.body(SeenSerializer)))

    @extend_schema(request=ImproveSerializer, responses={202: ImprovingSerializer})
    @action(["post"], detail=True)
    def improve(self, request: Request, pk: str) -> Response:
        """Start a run that searches on from this plan, and leaves pinned and accepted routes alone."""
        run = applying.improve(self.get_object(), self.user, **self.body(ImproveSerializer))
        return Response({"run": run.pk}, status.HTTP_202_ACCEPTED)

    def _done(self, entry: HistoryEntry) -> Response:
        return Response(DoneSerializer(entry).data)
