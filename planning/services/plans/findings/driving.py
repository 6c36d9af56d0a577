"""What drivers' reports show."""

from django.urls import reverse
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Actual, Booking, Event, Route
from planning.services.driving.outlooks import Outlook
from planning.services.driving.watch import LateRide
from planning.services.plans.findings.concern import Concern, Finding, who
from planning.services.plans.state import PlanState
from planning.wording import clock
from routing.model.plan import StopKind


def at_risk(state: PlanState) -> Concern:
    def finding(ride: LateRide) -> Finding:
        stop, expected, deadline = ride.at.stop, ride.at.expected, ride.at.deadline
        assert stop.booking_id and deadline
        booking = Booking.objects.get(pk=stop.booking_id)
        words = {"expected": clock(expected, state.plan), "deadline": clock(deadline, state.plan)}
        if stop.kind == StopKind.PICKUP:
            detail = _("Pickup expected at %(expected)s; its window ends at %(deadline)s.") % words
        else:
            detail = _("Arrival expected at %(expected)s; it must be there by %(deadline)s.") % words
        return Finding(who(booking), detail, ride.route, booking)

    return Concern("at_risk", _("Running late"), lambda: state.road.at_risk, finding, urgent=True, link=_today(state))


def not_left(state: PlanState) -> Concern:
    def finding(route: Route) -> Finding:
        detail = _("It was to leave at %(time)s, and has reported nothing.") % {
            "time": clock(route.starts_at, state.plan)
        }
        return Finding(route.subcontractor.name, detail, route)

    return Concern("not_left", _("Not left"), lambda: state.road.not_left, finding, urgent=True, link=_today(state))


def silent(state: PlanState) -> Concern:
    def finding(row: tuple[Route, Outlook]) -> Finding:
        route, outlook = row
        detail = _("It has reported nothing since %(time)s.") % {"time": clock(outlook.last_report, state.plan)}
        return Finding(route.subcontractor.name, detail, route)

    return Concern("silent", _("Gone silent"), lambda: state.road.silent, finding, urgent=True, link=_today(state))


def held(state: PlanState) -> Concern:
    def finding(event: Event) -> Finding:
        subject = f"{event.route_code} {event.get_kind_display()} {event.reference}".strip()
        return Finding(subject, translate(event.cause), booking=event.booking)

    return Concern("held", _("Reports that cannot be right"), lambda: state.road.held, finding, link=_today(state))


def strays(state: PlanState) -> Concern:
    def finding(actual: Actual) -> Finding:
        assert actual.booking
        words = {"firm": actual.subcontractor.code, "route": actual.route_code}
        detail = _("%(firm)s took it in an earlier version of %(route)s. Its statement may need a correction.") % words
        return Finding(who(actual.booking), detail, booking=actual.booking)

    return Concern("strays", _("Driven by another route"), lambda: list(state.strays.values()), finding)


def _today(state: PlanState) -> tuple[str, str]:
    return _("Follow the day"), f"{reverse('today')}?date={state.plan.service_day}"
