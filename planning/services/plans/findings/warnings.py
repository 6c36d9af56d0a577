"""Rides that are planned, but that may not go as planned. docs/warnings.md has the kinds."""

from collections.abc import Callable

from django.db.models import Count, Q, QuerySet, Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Position, Stop
from planning.services.plans.findings.concern import Concern, EditKind, Finding, about
from planning.services.plans.passenger_rides import Clash
from planning.services.plans.state import PlanState
from planning.wording import clock
from routing.day.warnings import NO_LENGTH, far_from_road, ferry_in_words
from routing.errors import Message
from routing.model.plan import NO_LENGTH_M, StopKind, WarningKind
from routing.review.threshold import threshold_note


def to_reorder(state: PlanState) -> list[Clash]:
    """The rides to come that other times could put behind their passenger's earlier one."""
    planned_so = [clash for clash in state.passenger_rides.clashes if not clash.is_booked_so]
    return [clash for clash in planned_so if not state.is_made(clash.pickup, clash.pickup.route)]


def out_of_order(state: PlanState) -> Concern:
    def finding(clash: Clash) -> Finding:
        words = {"time": clock(clash.pickup.time, state.plan), "other": clash.warning.other}
        return about(clash.pickup, _("Boards at %(time)s, before the passenger is out of %(other)s.") % words)

    label = _("In two taxis at once")
    return Concern("out_of_order", label, lambda: to_reorder(state), finding, urgent=True, remedy=EditKind.REORDER)


def duplicates(state: PlanState) -> Concern:
    return _booked_clashes(state, WarningKind.DUPLICATE, _("Booked twice"))


def overlaps(state: PlanState) -> Concern:
    return _booked_clashes(state, WarningKind.OVERLAP, _("Rides overlap"))


def zero_length(state: PlanState) -> Concern:
    read = _stops(state, Q(kind=StopKind.PICKUP, paid_m__lt=NO_LENGTH_M))
    return Concern(
        WarningKind.ZERO_LENGTH.value, _("No distance"), read, lambda stop: about(stop, translate(NO_LENGTH))
    )


def far_doors(state: PlanState) -> Concern:
    def read() -> QuerySet[Stop]:
        return _stops(state, Q(to_road_m__gt=0))().order_by("-to_road_m", "pk")

    def finding(stop: Stop) -> Finding:
        return about(stop, translate(far_from_road(StopKind(stop.kind), stop.to_road_m)))

    return Concern(WarningKind.FAR_FROM_ROAD.value, _("Far from the road"), read, finding)


def ferries(state: PlanState) -> Concern:
    def finding(stop: Stop) -> Finding:
        words = {
            "ferry": ", ".join(translate(ferry_in_words(name)) for name in stop.ferries or ()),
            "leaves": clock(stop.leg_starts_at, state.plan),
            "arrives": clock(stop.leg_ends_at, state.plan),
        }
        return about(stop, _("Takes %(ferry)s between %(leaves)s and %(arrives)s. Check that it sails then.") % words)

    return Concern(WarningKind.FERRY.value, _("Ferry"), _stops(state, Q(ferries__isnull=False)), finding)


def approximate(state: PlanState) -> Concern:
    vague = Q(order__from_status=Position.APPROXIMATE) | Q(order__to_status=Position.APPROXIMATE)

    def finding(stop: Stop) -> Finding:
        return about(stop, _("Planned from the middle of a postcode or town, not from the door."))

    read = _stops(state, vague & Q(kind=StopKind.PICKUP))
    return Concern(WarningKind.APPROXIMATE.value, _("Approximate"), read, finding)


def going_singly(state: PlanState) -> Concern:
    def read() -> list[Message]:
        single = Q(rides=1)
        sums = state.plan.routes.aggregate(
            all_rides=Sum("rides", default=0),
            singles=Count("pk", filter=single),
            metres=Sum("paid_m", filter=single, default=0),
            seconds=Sum("operating_s", filter=single, default=0),
        )
        totals = {"singles": sums["singles"], "paid_m": sums["metres"], "operating_s": sums["seconds"]}
        note = threshold_note(state.plan.rules, rides=sums["all_rides"], **totals)
        return [note] if note else []

    def finding(note: Message) -> Finding:
        return Finding(state.plan.rule_set_name, translate(note))

    return Concern("threshold", _("Hourly threshold"), read, finding, link=(_("Rules"), reverse("rules")))


def _booked_clashes(state: PlanState, kind: WarningKind, label: str) -> Concern:
    def read() -> list[Clash]:
        return [clash for clash in state.passenger_rides.clashes if clash.is_booked_so and clash.warning.kind == kind]

    return Concern(kind.value, label, read, lambda clash: about(clash.pickup, translate(clash.warning.message)))


def _stops(state: PlanState, which: Q) -> Callable[[], QuerySet[Stop]]:
    return lambda: state.plan.stops.filter(which).select_related("route", "booking").order_by("time", "pk")
