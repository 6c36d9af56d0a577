"""A driver's link: one route, in whichever version is published, for whoever holds it."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from planning.models import Acceptance, DriverLink, EventSource, PlanStatus, Route, Stop, Subcontractor, User
from planning.prepared import Prepared
from planning.services.accounts.audit import record_export
from planning.services.accounts.history import note
from planning.services.driving.recording import REFUSED, Receipt, Report, record
from planning.services.driving.stops import StopKey, times_of
from planning.services.plans.versions import RouteChange, described
from routing.errors import InputError, Message
from routing.model.plan import StopKind

SHOWN_FOR = dt.timedelta(hours=3)  # after the route's planned end, since it may run late
TAKES_TAPS_FOR = dt.timedelta(hours=24)  # a phone may find a connection only the next morning
SHOWN_OF_A_BOOKING = [f"booking__{name}" for name in ("terms", "cancelled_at", "passenger", "phone", "notes")]

_links = Prepared(lambda token: DriverLink.objects.filter(token=token))
_versions = Prepared(
    lambda date, firm_id, code: (
        Route.objects.filter(plan__service_day=date, subcontractor=firm_id, code=code, first_version__gt=0)
        .order_by("-first_version")
        .values_list("ends_at", "pk", "acceptance", "plan__status")
    )
)
_pickups = Prepared(
    lambda route_id: Stop.objects.filter(route=route_id, kind=StopKind.PICKUP).values_list("pk", *SHOWN_OF_A_BOOKING)
)


class LinkState(StrEnum):
    OPEN = "open"
    GIVEN_UP = "given_up"  # the subcontractor has rejected the route, or no longer has it
    ENDED = "ended"
    WITHDRAWN = "withdrawn"


def links_of(route: Route) -> QuerySet[DriverLink]:
    """The one that works, if there is one."""
    name = {"service_day": route.plan.service_day, "subcontractor": route.subcontractor_id, "route_code": route.code}
    return DriverLink.objects.filter(**name, withdrawn_at=None)


@transaction.atomic
def make_link(route: Route, user: User) -> DriverLink:
    """Asking again gives the same link."""
    if route.acceptance == Acceptance.REJECTED:
        raise InputError(Message("You have rejected this route, so no driver should get it."))
    if timezone.now() > route.ends_at + SHOWN_FOR:
        raise InputError(Message("This route is over."))
    link, is_new = DriverLink.objects.get_or_create(
        service_day=route.plan.service_day,
        subcontractor_id=route.subcontractor_id,
        route_code=route.code,
        withdrawn_at=None,
        defaults={"version": route.plan.version or 0},
    )
    if is_new:
        record_export(user, f"driver's link {route.code} {link.service_day}", route.rides)
    return link


@transaction.atomic
def withdraw_link(route: Route, user: User) -> None:
    if links_of(route).update(withdrawn_at=timezone.now()):
        note(user, Message("Withdrew the driver's link of {route}", route=route.code), date=route.plan.service_day)


class Version(NamedTuple):
    """A row of `Route` that the link's subcontractor has had."""

    ends_at: dt.datetime
    route_id: int
    acceptance: str
    plan_status: str


class Drive:
    """What a link leads to now. Every phone asks this every few seconds, so it reads no more than it must."""

    def __init__(self, link: DriverLink) -> None:
        self.link = link
        self._versions = list(map(Version._make, _versions(link.service_day, link.subcontractor_id, link.route_code)))
        self._last = self._versions[0] if self._versions else None

    @property
    def ends_at(self) -> dt.datetime:
        return self._last.ends_at + SHOWN_FOR if self._last else self.link.created_at

    @property
    def state(self) -> LinkState:
        if self.link.withdrawn_at or self._last is None:  # a restore may have taken the route away
            return LinkState.WITHDRAWN
        if timezone.now() > self.ends_at or any(kind == StopKind.END for kind, _, _ in self.reported):
            return LinkState.ENDED
        is_theirs = self._last.plan_status == PlanStatus.PUBLISHED
        return LinkState.OPEN if is_theirs and self._last.acceptance != Acceptance.REJECTED else LinkState.GIVEN_UP

    @cached_property
    def route(self) -> Route:
        return Route.objects.select_related("plan").get(pk=self._versions[0].route_id)

    @cached_property
    def reported(self) -> dict[StopKey, str]:
        """How far each stop is, by anybody's reports: `arrived`, `left`, or its outcome."""
        link = self.link
        times = times_of(link.service_day, [link.route_code])[link.subcontractor_id, link.route_code]
        return {key: own.outcome or ("left" if own.departed else "arrived") for key, own in times.items()}

    @property
    def stamp(self) -> str:
        """Differs whenever the route would read differently."""
        if self.state != LinkState.OPEN or self._last is None:
            return self.state
        return hashlib.sha256(repr(_pickups(self._last.route_id)).encode()).hexdigest()[:16]

    def change_since(self, version: int) -> RouteChange | None:
        rows = Route.objects.filter(pk__in=[one.route_id for one in self._versions]).order_by("first_version")
        earlier = rows.filter(first_version__lte=max(version, self.link.version)).last()
        if earlier is None or earlier.fingerprint == self.route.fingerprint:
            return None
        return described([RouteChange(earlier, self.route)])[0]

    def take(self, taps: Sequence[Report]) -> list[Receipt]:
        """Also for a route that has ended or gone to another: what happened, happened."""
        if self.link.withdrawn_at or timezone.now() > self.ends_at - SHOWN_FOR + TAKES_TAPS_FOR:
            return [Receipt(REFUSED, Message("This link no longer works."))] * len(taps)
        firm = Subcontractor(pk=self.link.subcontractor_id)  # only its id counts, which saves a query
        return record(self.link.service_day, taps, source=EventSource.DRIVER, firm=firm)


def drive_of(token: str) -> Drive | None:
    return Drive(link) if (link := _links.first(token)) else None
