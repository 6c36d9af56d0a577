from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.plan import Plan, PlanStatus
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.place import Point
from routing.model.plan import StopKind

STOP_KINDS = [
    (StopKind.START.value, _("Leave the base")),
    (StopKind.PICKUP.value, _("Pickup")),
    (StopKind.DROPOFF.value, _("Drop-off")),
    (StopKind.BREAK.value, _("Break")),
    (StopKind.END.value, _("Back at the base")),
]


class Acceptance(models.TextChoices):
    OPEN = "open", _("Awaiting answer")
    ACCEPTED = "accepted", _("Accepted")
    REJECTED = "rejected", _("Rejected")


class RouteQuerySet(GuardedQuerySet["Route"]):
    def published(self) -> Self:
        return self.filter(plan__status=PlanStatus.PUBLISHED)


class Route(Guarded):
    """A route in one plan. Its `code` is the same in every version that follows from that plan."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="routes", db_index=False)
    code = models.CharField(_("route"))
    subcontractor = models.ForeignKey("Subcontractor", models.PROTECT, related_name="routes", db_index=False)
    # The base is copied, so that moving or closing it leaves stored plans as they were.
    base_code = models.CharField(_("base"))
    base_lat = models.FloatField()
    base_lon = models.FloatField()
    vehicle = models.CharField(_("vehicle type"))
    fee_cents = models.IntegerField()
    overruled = models.TextField(blank=True)  # the planner's reason for breaking a rule
    pinned = models.BooleanField(default=False)
    fingerprint = models.CharField(max_length=16)  # equal for routes that ask the same of a firm, for the same fee

    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField()
    rides = models.IntegerField()
    paid_m = models.IntegerField()
    driven_m = models.IntegerField()
    empty_m = models.IntegerField()
    operating_s = models.IntegerField()
    driving_s = models.IntegerField()

    # The firm's answer is the only part of a published route that changes.
    acceptance = models.CharField(max_length=10, choices=Acceptance, default=Acceptance.OPEN)
    rejection_reason = models.TextField(_("reason"), blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)
    driver = models.CharField(_("driver"), max_length=100, blank=True)
    licence_plate = models.CharField(_("vehicle"), max_length=100, blank=True)

    objects = RouteQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "code"], name="one_code_a_plan")]
        indexes = [models.Index(fields=["subcontractor", "plan"], name="routes_of_a_firm")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("route", args=[self.pk])

    @classmethod
    def seen_by_manager(cls) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED)

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(plan__status=PlanStatus.PUBLISHED, subcontractor=firm_id)

    @property
    def combination_ratio(self) -> float:
        return self.paid_m / self.driven_m if self.driven_m else 0

    @property
    def base_point(self) -> Point:
        return Point(self.base_lat, self.base_lon)


class Stop(Guarded):
    route = models.ForeignKey(Route, models.CASCADE, related_name="stops", db_index=False)
    position = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=8, choices=STOP_KINDS)
    time = models.DateTimeField()  # when boarding, alighting or the break starts
    # The leg that leads here, the wait between arriving and `time`, and the bookings aboard during both.
    drive_s = models.IntegerField()
    drive_m = models.IntegerField()
    wait_s = models.IntegerField()
    aboard = models.PositiveSmallIntegerField()

    # On a pickup and on its drop-off alike.
    booking = models.ForeignKey("Booking", models.PROTECT, null=True, related_name="stops")
    booking_terms = models.CharField(max_length=8, blank=True)  # as they were when this was planned
    direct_s = models.IntegerField(null=True)
    paid_m = models.IntegerField(null=True)
    ride_s = models.IntegerField(null=True)  # from the end of boarding to arrival

    objects = GuardedQuerySet["Stop"].as_manager()

    class Meta:
        ordering = ["route_id", "position"]
        constraints = [models.UniqueConstraint(fields=["route", "position"], name="one_stop_a_position")]

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(route__plan__status=PlanStatus.PUBLISHED, route__subcontractor=firm_id)


class Unplanned(Guarded):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="unplanned")
    booking = models.ForeignKey("Booking", models.PROTECT, related_name="unplanned")
    booking_terms = models.CharField(max_length=8)
    cause = models.CharField(max_length=20)  # a `routing.model.plan.Cause`
    message = models.JSONField()  # by `planning.messages.pack`

    objects = GuardedQuerySet["Unplanned"].as_manager()

    @property
    def reason(self) -> str:
        return unpack(self.message)
