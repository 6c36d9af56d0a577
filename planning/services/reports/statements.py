"""What a subcontractor is owed. Every amount is a sum of stored fees and corrections."""

from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet, Sum

from planning.models import Acceptance, Correction, Route, Subcontractor, User
from planning.services.reports.periods import Period


@dataclass(frozen=True)
class Statement:
    subcontractor: Subcontractor
    period: Period
    lines: QuerySet[Route]
    routes: int
    rides: int
    paid_m: int
    fee_cents: int
    rejected_cents: int
    unanswered_cents: int
    corrections: list[Correction]

    @property
    def corrections_cents(self) -> int:
        return sum(correction.cents for correction in self.corrections)

    @property
    def payable_cents(self) -> int:
        """A route that the firm rejected is listed, but not paid."""
        return self.fee_cents - self.rejected_cents + self.corrections_cents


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
    return Statement(firm, period, lines, corrections=list(corrections), **sums)
