from dataclasses import fields

from django.db import models
from django.db.models import Q

from planning.models.plan import Plan, PlanStatus
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.plan import Mode
from routing.review.totals import Totals

TOTALS = tuple(field.name for field in fields(Totals))


class Figures(Guarded):
    """Totals that add up over days, so that reports need no rides and outlive passengers' details.

    A plan's baselines are stored only here, as rows with their own `mode`.
    """

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="figures")
    mode = models.CharField(max_length=20, default=Mode.OPTIMISED.value)
    subcontractor = models.ForeignKey("Subcontractor", models.PROTECT, null=True, related_name="figures")  # or all

    # The fields of `Totals`.
    routes = models.IntegerField(default=0)
    rides = models.IntegerField(default=0)
    combined_rides = models.IntegerField(default=0)
    unplanned = models.IntegerField(default=0)
    paid_m = models.BigIntegerField(default=0)
    driven_m = models.BigIntegerField(default=0)
    empty_m = models.BigIntegerField(default=0)
    operating_s = models.BigIntegerField(default=0)
    driving_s = models.BigIntegerField(default=0)
    fee_cents = models.BigIntegerField(default=0)
    revenue_cents = models.BigIntegerField(default=0)
    ride_factor_sum = models.FloatField(default=0)
    timed_pickups = models.IntegerField(default=0)
    pickup_delay_s = models.BigIntegerField(default=0)
    pickup_deviation_s = models.BigIntegerField(default=0)
    peak_vehicles = models.IntegerField(default=0)
    worst_ride_factor = models.FloatField(default=0)
    earliest_pickup_s = models.IntegerField(default=0)
    latest_pickup_s = models.IntegerField(default=0)
    forecast_rides = models.IntegerField(default=0)
    late_rides = models.FloatField(default=0)
    long_rides = models.FloatField(default=0)
    electric_m = models.BigIntegerField(default=0)
    charges = models.IntegerField(default=0)
    kwh = models.FloatField(default=0)
    co2_g = models.FloatField(default=0)
    nox_g = models.FloatField(default=0)

    all_paid_m = models.BigIntegerField(default=0)  # of all firms together
    target_m = models.BigIntegerField(default=0)  # this firm's share of that
    band_m = models.BigIntegerField(default=0)  # how far from the target is still fair
    inside_band = models.BooleanField(default=True)

    # Where the paid metres were picked up, for later shares: {"postcodes": {...}, "firms": {...}}. A ride counts for
    # the nearest firm only when its postcode is in no area. On a published plan's own total alone.
    # Under "booked" it has how many bookings were known 0 to 7 days before, unless the first release stored it.
    demand = models.JSONField(null=True, blank=True)

    objects = GuardedQuerySet["Figures"].as_manager()

    @classmethod
    def seen_by_manager(cls) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED)

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED, subcontractor=firm_id)

    @property
    def totals(self) -> Totals:
        return Totals(**{name: getattr(self, name) for name in TOTALS})
