"""What a subcontractor is owed. Every amount is a sum of stored fees, so a statement adds up to its routes."""

from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet, Sum

from planning.models import Acceptance, Route, Subcontractor, User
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

    @property
    def payable_cents(self) -> int:
        """A route that the firm rejected is listed, but not paid."""
        return self.fee_cents - self.rejected_cents


def statement_of(user: User, firm: Subcontractor, period: Period) -> Statement:
    routes = Route.objects.visible_to(user).published().filter(subcontractor=firm, plan__service_day__range=period)
    sums = routes.aggregate(
        count=Count("pk"),
        all_rides=Sum("rides", default=0),
        metres=Sum("paid_m", default=0),
        fees=Sum("fee_cents", default=0),
        rejected=Sum("fee_cents", filter=Q(acceptance=Acceptance.REJECTED), default=0),
        unanswered=Sum("fee_cents", filter=Q(acceptance=Acceptance.OPEN), default=0),
    )
    lines = routes.prefetch_related("plan").order_by("plan__service_day", "code")
    amounts = (sums[name] for name in ("count", "all_rides", "metres", "fees", "rejected", "unanswered"))
    return Statement(firm, period, lines, *amounts)
