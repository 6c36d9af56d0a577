from django.db import models
from django.db.models import Q

from planning.models.plan import Plan, PlanStatus
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.plan import Mode


class Figures(Guarded):
    """Totals that add up over firms and days, so that reports need no rides and outlive passengers' details.

    A plan's baselines are stored only here, as rows with their own `mode`.
    """

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="figures")
    mode = models.CharField(max_length=20, default=Mode.OPTIMISED.value)
    subcontractor = models.ForeignKey("Subcontractor", models.PROTECT, null=True, related_name="figures")  # or all

    routes = models.IntegerField(default=0)
    rides = models.IntegerField(default=0)
    multi_rides = models.IntegerField(default=0)  # rides in a route with more than one
    paid_m = models.BigIntegerField(default=0)
    target_m = models.BigIntegerField(default=0)  # the share of the day's paid metres
    driven_m = models.BigIntegerField(default=0)
    operating_s = models.BigIntegerField(default=0)
    driving_s = models.BigIntegerField(default=0)
    fee_cents = models.BigIntegerField(default=0)

    objects = GuardedQuerySet["Figures"].as_manager()

    @classmethod
    def seen_by_manager(cls) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED)

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED, subcontractor=firm_id)
