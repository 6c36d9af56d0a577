"""What keeps the rules, but deserves a look. Nobody reads every route."""

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from planning.models import Route, Stop, Subcontractor
from planning.services.plans.figures import standings_in
from planning.services.plans.findings.concern import Concern, Finding, about
from planning.services.plans.state import PlanState, has_clock
from planning.wording import NOTABLE_LONG_RISK, NOTABLE_RISK, clock, duration, km, percent
from routing.model.plan import StopKind
from routing.review.fairness import Standing

NEAR_LIMIT_S = 120
LONG_WAIT_ABOARD_S = 10 * 60
LONG_WAIT_EMPTY_S = 45 * 60


def overruled(state: PlanState) -> Concern:
    def read() -> QuerySet[Route]:
        return state.plan.routes.exclude(overruled="").select_related("subcontractor").order_by("starts_at", "code")

    def finding(route: Route) -> Finding:
        return Finding(route.subcontractor.name, route.overruled, route)

    return Concern("overruled", _("Overruled"), read, finding)


def likely_late(state: PlanState) -> Concern:
    def read() -> QuerySet[Stop]:
        stops = _stops(state).filter(Q(late_risk__gte=NOTABLE_RISK) | Q(long_risk__gte=NOTABLE_LONG_RISK))
        if has_clock(state.plan.service_day):
            stops = stops.filter(time__gte=state.now)
        return stops.filter(booking__cancelled_at=None).order_by("-late_risk", "-long_risk", "time", "pk")

    def finding(stop: Stop) -> Finding:
        late, long = stop.late_risk or 0, stop.long_risk or 0
        words = {"risk": percent(long if late < NOTABLE_RISK else late), "time": clock(stop.time, state.plan)}
        if late < NOTABLE_RISK:
            return about(
                stop, _("%(risk)s chance that the ride takes longer than its limit (drop-off %(time)s).") % words
            )
        if stop.kind == StopKind.PICKUP:
            return about(stop, _("%(risk)s chance that the pickup at %(time)s misses its window.") % words)
        return about(stop, _("%(risk)s chance that the arrival at %(time)s is too late.") % words)

    return Concern("likely_late", _("Likely to be late"), read, finding)


def near_limit(state: PlanState) -> Concern:
    factor = float(state.plan.rules.max_ride_factor)

    def read() -> QuerySet[Stop]:
        detours = _stops(state).filter(kind=StopKind.PICKUP, ride_s__gt=F("direct_s"))
        near = detours.filter(ride_s__gt=F("direct_s") * factor - NEAR_LIMIT_S)
        return near.order_by(F("direct_s") - F("ride_s"), "pk")

    def finding(stop: Stop) -> Finding:
        direct_s = stop.direct_s or 0
        times = {"ride": stop.ride_s or 0, "direct": direct_s, "limit": factor * direct_s}
        words = {name: duration(seconds) for name, seconds in times.items()}
        return about(stop, _("Rides %(ride)s; direct is %(direct)s, the limit %(limit)s.") % words)

    return Concern("limit", _("Near the ride limit"), read, finding, api_only=True)


def long_waits(state: PlanState) -> Concern:
    def read() -> QuerySet[Stop]:
        long = Q(aboard__gt=0, wait_s__gte=LONG_WAIT_ABOARD_S) | Q(wait_s__gte=LONG_WAIT_EMPTY_S)
        return _stops(state).filter(long).order_by("-aboard", "-wait_s", "pk")

    def finding(stop: Stop) -> Finding:
        words = {"wait": duration(stop.wait_s), "time": clock(stop.time, state.plan)}
        if stop.aboard:
            return about(stop, _("The vehicle waits %(wait)s with passengers aboard, until %(time)s.") % words)
        return about(stop, _("The vehicle waits %(wait)s empty, until %(time)s.") % words)

    return Concern("waits", _("Long waits"), read, finding)


def outside_band(state: PlanState) -> Concern:
    def read() -> list[tuple[Subcontractor, Standing]]:
        firms = Subcontractor.objects.in_bulk(field_name="code")
        outside = [(firms[code], one) for code, one in standings_in(state.plan).items() if not one.inside_band]
        return sorted(outside, key=lambda pair: -abs(pair[1].paid_m - pair[1].target_m))

    def finding(pair: tuple[Subcontractor, Standing]) -> Finding:
        firm, standing = pair
        words = {"paid": km(standing.paid_m), "target": km(standing.target_m), "off": percent(standing.deviation, 1)}
        return Finding(str(firm), _("%(paid)s paid km against a target of %(target)s (%(off)s).") % words, firm=firm)

    return Concern("band", _("Outside the band"), read, finding)


def _stops(state: PlanState) -> QuerySet[Stop]:
    return state.plan.stops.select_related("route", "booking")
