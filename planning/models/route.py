import datetime as dt
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.plan import Plan, PlanStatus
from planning.models.visibility import Guarded, GuardedQuerySet
from routing.model.charger import Charger
from routing.model.place import Point
from routing.model.plan import NO_LENGTH_M, StopKind

STOP_KINDS = [
    (StopKind.START.value, _("Leave the base")),
    (StopKind.PICKUP.value, _("Pickup")),
    (StopKind.DROPOFF.value, _("Drop-off")),
    (StopKind.BREAK.value, _("Break")),
    (StopKind.CHARGE.value, _("Charge")),
    (StopKind.END.value, _("Back at the base")),
]


def charger_to_json(charger: Charger) -> dict[str, Any]:
    return {"id": charger.id, "name": charger.name, "kw": charger.kw, **charger.point._asdict()}


def charger_from_json(stored: dict[str, Any]) -> Charger:
    return Charger(stored["id"], Point(stored["lat"], stored["lon"]), stored["kw"], stored["name"])


class Acceptance(models.TextChoices):
    OPEN = "open", _("Awaiting answer")
    ACCEPTED = "accepted", _("Accepted")
    REJECTED = "rejected", _("Rejected")


class RouteQuerySet(GuardedQuerySet["Route"]):
    _seen_in: Plan | None = None

    def published(self) -> Self:
        return self.filter(plan__status=PlanStatus.PUBLISHED)

    def in_version(self, date: dt.date, version: int | None) -> Self:
        if version is None:
            return self.none()
        holders = Plan.objects.filter(service_day=date, version__gte=version)
        return self.filter(plan__in=holders, first_version__lte=version)

    def of_plan(self, plan_id: Any) -> Self:
        """Their `plan` is the last one that has them, which may be another."""
        # Read in the query, since the plan may have been published after it was loaded. As SQL, because Django takes
        # longer to build these subqueries than the database to answer them.
        day = "SELECT service_day FROM planning_plan WHERE id = %s"
        version = "SELECT COALESCE(version, basis) FROM planning_plan WHERE id = %s"
        holders = f"SELECT id FROM planning_plan WHERE service_day = ({day}) AND (id = %s OR version >= ({version}))"
        dropped = "SELECT route_id FROM planning_plan_dropped_routes WHERE plan_id = %s"
        return self.filter(
            ~Q(pk__in=RawSQL(dropped, [plan_id])),
            plan__in=RawSQL(holders, [plan_id] * 3),
            first_version__lte=RawSQL(f"COALESCE(({version}), 0)", [plan_id]),
        )

    def seen_in(self, plan: Plan) -> Self:
        """Each route that this gives has `plan` as its plan."""
        routes = self.all()
        routes._seen_in = plan
        return routes

    def in_plan(self, plan: Plan) -> Self:
        return self.of_plan(plan.pk).seen_in(plan)

    def stops(self) -> "models.QuerySet[Stop]":
        return Stop.objects.filter(route__in=self)

    def _clone(self) -> Self:
        clone = super()._clone()  # type: ignore[misc]
        clone._seen_in = self._seen_in
        return clone

    def _fetch_all(self) -> None:
        super()._fetch_all()
        rows: Any = self._result_cache
        if self._seen_in and rows and isinstance(rows[0], Route):
            for route in rows:
                Route.plan.field.set_cached_value(route, self._seen_in)


class Route(Guarded):
    """An order to a subcontractor. An edit makes a new row with the same `code`, and leaves this one as it is."""

    # It is in every version from `first_version` to `plan`: publishing moves it on if it is still the same.
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="own_routes", db_index=False)
    first_version = models.PositiveIntegerField(default=0)  # 0 in a draft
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
        indexes = [
            models.Index(fields=["plan", "code"], name="routes_of_a_plan"),
            models.Index(fields=["subcontractor", "plan"], name="routes_of_a_firm"),
        ]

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
    ferries = models.JSONField(null=True)  # the names of those on the leg, if there are any
    to_road_m = models.IntegerField(default=0)  # from the door to where the vehicle stops, if that is far

    # On a pickup and on its drop-off alike.
    booking = models.ForeignKey("Booking", models.PROTECT, null=True, related_name="stops")
    order = models.ForeignKey("Order", models.PROTECT, null=True, related_name="+", db_index=False)
    direct_s = models.IntegerField(null=True)
    paid_m = models.IntegerField(null=True)
    ride_s = models.IntegerField(null=True)  # from the end of boarding to arrival

    # The leg and the direct ride on empty roads, in a plan with traffic.
    free_s = models.IntegerField(null=True)
    direct_free_s = models.IntegerField(null=True)
    # The fields of `Forecast`. Plans from before there were forecasts have none.
    early_s = models.IntegerField(null=True)
    late_s = models.IntegerField(null=True)
    late_risk = models.FloatField(null=True)
    long_risk = models.FloatField(null=True)

    # On an electric route.
    range_m = models.IntegerField(null=True)  # left on arriving
    charger = models.JSONField(null=True)  # a copy, by `charger_to_json`
    charge_s = models.IntegerField(default=0)

    objects = GuardedQuerySet["Stop"].as_manager()

    about_to_change = False  # the booking is no longer as it was ordered; set by `itineraries`

    class Meta:
        ordering = ["route_id", "position"]
        constraints = [models.UniqueConstraint(fields=["route", "position"], name="one_stop_a_position")]

    @property
    def has_no_length(self) -> bool:
        return self.paid_m is not None and self.paid_m < NO_LENGTH_M

    @property
    def leg_ends_at(self) -> dt.datetime:
        return self.time - dt.timedelta(seconds=self.wait_s)

    @property
    def leg_starts_at(self) -> dt.datetime:
        return self.leg_ends_at - dt.timedelta(seconds=self.drive_s)

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(route__plan__status=PlanStatus.PUBLISHED, route__subcontractor=firm_id)

    @property
    def is_also_the_break(self) -> bool:
        return self.kind == StopKind.CHARGE and self.charge_s >= 60 * self.route.plan.rules.break_minutes

    @property
    def likely_from(self) -> dt.datetime | None:
        return None if self.early_s is None else self.time + dt.timedelta(seconds=self.early_s)

    @property
    def likely_until(self) -> dt.datetime | None:
        return None if self.late_s is None else self.time + dt.timedelta(seconds=self.late_s)


class Unplanned(Guarded):
    """Why planning found no route for a booking. One that came in later has no route, and no such row either."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="unplanned")
    booking = models.ForeignKey("Booking", models.PROTECT, related_name="unplanned")
    booking_terms = models.CharField(max_length=8)
    cause = models.CharField(max_length=20)  # a `routing.model.plan.Cause`
    message = models.JSONField()  # by `planning.messages.pack`

    objects = GuardedQuerySet["Unplanned"].as_manager()

    @property
    def reason(self) -> str:
        return unpack(self.message)
