"""What happened on the road. A route is named by its subcontractor and code, which last from version to version."""

import secrets

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.messages import unpack
from planning.models.route import STOP_KINDS, Route
from planning.models.visibility import EVERY_ROW, Guarded, GuardedQuerySet


class RideOutcome(models.TextChoices):
    DONE = "done", _("Done")
    NO_SHOW = "no_show", _("No-show")
    CANCELLED_AT_DOOR = "cancelled_at_door", _("Cancelled at the door")


NOT_BOARDED = (RideOutcome.NO_SHOW, RideOutcome.CANCELLED_AT_DOOR)


class EventSource(models.TextChoices):
    DRIVER = "driver", _("Driver")
    API = "api", "API"
    SUTI = "suti", "SUTI"
    FILE = "file", _("File")
    PLANNER = "planner", _("Correction")
    DEMO = "demo", _("Made up")


class EventState(models.TextChoices):
    APPLIED = "applied", _("Applied")
    HELD = "held", _("Held")
    DISMISSED = "dismissed", _("Dismissed")


class OnTheRoad(Guarded):
    service_day = models.DateField()
    subcontractor = models.ForeignKey("planning.Subcontractor", models.PROTECT, related_name="+", db_index=False)
    route_code = models.CharField()

    class Meta:
        abstract = True

    @classmethod
    def seen_by_firm(cls, firm_id: int) -> Q:
        return Q(subcontractor=firm_id)


class AtAStop(OnTheRoad):
    kind = models.CharField(max_length=8, choices=STOP_KINDS)
    booking = models.ForeignKey("planning.Booking", models.PROTECT, null=True, related_name="%(class)ss")
    repeat = models.PositiveSmallIntegerField(default=0)  # tells a route's breaks apart, or two rides of one booking
    arrived = models.DateTimeField(_("arrived"), null=True, blank=True)
    departed = models.DateTimeField(_("departed"), null=True, blank=True)
    outcome = models.CharField(_("outcome"), max_length=20, choices=RideOutcome, blank=True)

    class Meta:
        abstract = True

    @property
    def stop_key(self) -> tuple[str, int | None, int]:
        return self.kind, self.booking_id, self.repeat


class Event(AtAStop):
    """One report, as it came in. Only a held one changes: it is dismissed, or applied to its stop."""

    reference = models.CharField(blank=True)  # the booking's number as it was sent
    source = models.CharField(max_length=10, choices=EventSource)
    username = models.CharField(blank=True)
    received_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=EventState, default=EventState.APPLIED)
    packed_cause = models.JSONField(null=True)  # why it was held

    objects = GuardedQuerySet["Event"].as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["service_day", "route_code"], name="events_of_a_route"),
            models.Index(fields=["service_day"], condition=Q(state=EventState.HELD), name="held_events"),
        ]

    @property
    def cause(self) -> str:
        return unpack(self.packed_cause) if self.packed_cause else ""


class Actual(AtAStop):
    """What a stop's events add up to, with the figures that reports need."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="actuals")  # the last that had this stop, then
    order = models.ForeignKey("Order", models.PROTECT, null=True, related_name="+", db_index=False)
    planned = models.DateTimeField()
    corrected = models.BooleanField(default=False)
    late_s = models.IntegerField(null=True)  # after the end of the window, at the end of the ride that has one
    over_limit_s = models.IntegerField(null=True)  # at a drop-off: the ride's time less its limit
    settled_outcome = models.CharField(max_length=20, choices=RideOutcome, blank=True)  # fixed when the day closes

    objects = GuardedQuerySet["Actual"].as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["service_day", "route_code"], name="actuals_of_a_route"),
            models.Index(fields=["service_day"], condition=Q(outcome__in=NOT_BOARDED), name="no_shows"),
        ]

    @classmethod
    def seen_by_manager(cls) -> Q:
        return EVERY_ROW


class Progress(OnTheRoad):
    """A route that has been reported on. Its row is also the lock for that route's events."""

    route = models.ForeignKey(
        Route, models.CASCADE, null=True, related_name="+", db_index=False
    )  # None with no actuals
    course = models.JSONField(null=True)  # what is left of `route`, by `Course.to_json`
    # Until then `route` needs no look, unless another event comes. None once its last passenger is out.
    watch_from = models.DateTimeField(null=True)

    objects = GuardedQuerySet["Progress"].as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["service_day", "route_code", "subcontractor"], name="one_progress_a_route")
        ]


def new_token() -> str:
    return secrets.token_urlsafe(24)


class DriverLink(OnTheRoad):
    """Opens one route to whoever has its token."""

    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    version = models.PositiveIntegerField()  # of the day when it was made; the driver is shown the changes since
    created_at = models.DateTimeField(auto_now_add=True)
    withdrawn_at = models.DateTimeField(null=True)

    objects = GuardedQuerySet["DriverLink"].as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["service_day", "subcontractor", "route_code"],
                condition=Q(withdrawn_at=None),
                name="one_link_a_route",
            )
        ]

    def address(self, request: HttpRequest) -> str:
        path = reverse("driver", args=[self.token])
        return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
