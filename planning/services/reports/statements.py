"""What a subcontractor is owed. Every amount is a sum of stored fees and corrections."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from planning.models import Acceptance, Actual, Correction, Route, Stop, Subcontractor, User
from planning.models.driving import NOT_BOARDED, RideOutcome
from planning.services.reports.periods import Period
from routing.model.plan import StopKind
from routing.review.prices import exactly


class NoShow(NamedTuple):
    route: Route
    reference: str  # the booking's number
    outcome: RideOutcome
    unpaid_cents: int


class Work(NamedTuple):
    routes: int
    rides: int
    paid_m: int


@dataclass(frozen=True)
class Statement:
    subcontractor: Subcontractor
    period: Period
    lines: QuerySet[Route]
    routes: int  # this and the next two count the rejected routes too
    rides: int
    paid_m: int
    driven: Work  # without them, as on a day's page
    fee_cents: int
    rejected_cents: int
    unanswered_cents: int
    corrections: list[Correction]
    no_shows: list[NoShow]

    @property
    def no_show_cents(self) -> int:
        return sum(no_show.unpaid_cents for no_show in self.no_shows)

    @property
    def corrections_cents(self) -> int:
        return sum(correction.cents for correction in self.corrections)

    @property
    def payable_cents(self) -> int:
        """A route that the firm rejected is listed, but not paid."""
        return self.fee_cents - self.rejected_cents - self.no_show_cents + self.corrections_cents


def statement_of(user: User, firm: Subcontractor, period: Period) -> Statement:
    routes = Route.objects.visible_to(user).published().filter(subcontractor=firm, plan__service_day__range=period)
    sums = routes.aggregate(
        routes=Count("pk"),
        all_rides=Sum("rides", default=0),
        all_paid_m=Sum("paid_m", default=0),
        all_fee_cents=Sum("fee_cents", default=0),
        rejected_cents=Sum("fee_cents", filter=Q(acceptance=Acceptance.REJECTED), default=0),
        unanswered_cents=Sum("fee_cents", filter=Q(acceptance=Acceptance.OPEN), default=0),
    )
    lines = routes.prefetch_related("plan").order_by("plan__service_day", "code")
    corrections = Correction.objects.visible_to(user).filter(subcontractor=firm, service_day__range=period)
    sums |= {name: sums.pop(f"all_{name}") for name in ("rides", "paid_m", "fee_cents")}
    return Statement(
        firm,
        period,
        lines,
        driven=_driven(routes),
        corrections=list(corrections),
        no_shows=_no_shows(routes, firm, period),
        **sums,
    )


def _driven(routes: QuerySet[Route]) -> Work:
    kept = routes.exclude(acceptance=Acceptance.REJECTED)
    sums = kept.aggregate(count=Count("pk"), all_rides=Sum("rides", default=0), metres=Sum("paid_m", default=0))
    return Work(sums["count"], sums["all_rides"], sums["metres"])


def _no_shows(routes: QuerySet[Route], firm: Subcontractor, period: Period) -> list[NoShow]:
    """As reported before the day closed. A ride's part of its route's fee goes by paid km."""
    actuals = Actual.objects.filter(subcontractor=firm, service_day__range=period, kind=StopKind.PICKUP)
    absent = actuals.filter(settled_outcome__in=NOT_BOARDED)
    outcomes = {
        (code, order): outcome for code, order, outcome in absent.values_list("route_code", "order", "settled_outcome")
    }
    stops = Stop.objects.filter(booking__in=absent.values("booking"), kind=StopKind.PICKUP)
    stops = stops.filter(route__in=routes.exclude(acceptance=Acceptance.REJECTED)).order_by("time", "pk")
    found = []
    for stop in stops.select_related("order", "route").prefetch_related("route__plan") if outcomes else ():
        if stop.order and (outcome := outcomes.get((stop.route.code, stop.order.pk))):
            part = Fraction(stop.paid_m or 0, stop.route.paid_m or 1)
            unpaid = stop.route.fee_cents * part * (1 - exactly(stop.route.plan.rules.no_show_fee_factor))
            found.append(NoShow(stop.route, stop.order.reference, RideOutcome(outcome), int(unpaid)))
    return found
