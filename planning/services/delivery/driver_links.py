"""A driver's link: one route, in whichever version is published, for whoever holds it."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from planning.models import Acceptance, Actual, DriverLink, EventSource, PlanStatus, Route, Stop, User
from planning.services.accounts.audit import record_export
from planning.services.accounts.history import note
from planning.services.driving.outlooks import StopKey
from planning.services.driving.recording import REFUSED, Receipt, Report, record
from planning.services.plans.versions import RouteChange, described
from routing.errors import InputError, Message
from routing.model.plan import StopKind

SHOWN_FOR = dt.timedelta(hours=3)  # after the route's planned end, since it may run late
TAKES_TAPS_FOR = dt.timedelta(hours=24)  # a phone may find a connection only the next morning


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


class Drive:
    """What a link leads to now. Every phone asks this every few seconds, so it reads no more than it must."""

    def __init__(self, link: DriverLink) -> None:
        self.link = link
        self._rows = Route.objects.filter(
            plan__service_day=link.service_day,
            subcontractor=link.subcontractor_id,
            code=link.route_code,
            first_version__gt=0,
        ).order_by("-first_version")
        self._last = self._rows.values("pk", "ends_at", "acceptance", "plan__status").first()

    @property
    def ends_at(self) -> dt.datetime:
        return self._last["ends_at"] + SHOWN_FOR if self._last else self.link.created_at

    @property
    def state(self) -> LinkState:
        if self.link.withdrawn_at or self._last is None:  # a restore may have taken the route away
            return LinkState.WITHDRAWN
        if timezone.now() > self.ends_at or any(kind == StopKind.END for kind, _, _ in self.reported):
            return LinkState.ENDED
        is_theirs = self._last["plan__status"] == PlanStatus.PUBLISHED
        return LinkState.OPEN if is_theirs and self._last["acceptance"] != Acceptance.REJECTED else LinkState.GIVEN_UP

    @cached_property
    def route(self) -> Route:
        return self._rows.select_related("plan")[0]

    @cached_property
    def reported(self) -> dict[StopKey, str]:
        """How far each stop is, by anybody's reports: `arrived`, `left`, or its outcome."""
        link = self.link
        rows = Actual.objects.filter(
            service_day=link.service_day, route_code=link.route_code, subcontractor=link.subcontractor_id
        ).values_list("kind", "booking", "repeat", "arrived", "departed", "outcome")
        return {
            (kind, booking, repeat): outcome or ("left" if departed else "arrived")
            for kind, booking, repeat, arrived, departed, outcome in rows
            if arrived or departed
        }

    @property
    def stamp(self) -> str:
        """Differs whenever the route would read differently."""
        if self.state != LinkState.OPEN or self._last is None:
            return self.state
        details = (f"booking__{name}" for name in ("terms", "cancelled_at", "passenger", "phone", "notes"))
        pickups = Stop.objects.filter(route=self._last["pk"], kind=StopKind.PICKUP).values_list("pk", *details)
        return hashlib.sha256(repr(list(pickups)).encode()).hexdigest()[:16]

    def change_since(self, version: int) -> RouteChange | None:
        earlier = self._rows.filter(first_version__lte=max(version, self.link.version)).first()
        if earlier is None or earlier.fingerprint == self.route.fingerprint:
            return None
        return described([RouteChange(earlier, self.route)])[0]

    def take(self, taps: Sequence[Report]) -> list[Receipt]:
        """Also for a route that has ended or gone to another: what happened, happened."""
        if self.link.withdrawn_at or timezone.now() > self.ends_at - SHOWN_FOR + TAKES_TAPS_FOR:
            return [Receipt(REFUSED, Message("This link no longer works."))] * len(taps)
        return record(self.link.service_day, taps, source=EventSource.DRIVER, firm=self.link.subcontractor)
