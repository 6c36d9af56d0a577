"""What differs between two versions of a day, route by route. Bookings are named by their number only."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.messages import ready_name
from planning.models import Plan, Route, Stop, Subcontractor
from planning.prepared import Prepared
from planning.services.plans.numbering import next_version
from planning.wording import clock, euro
from routing.errors import InputError, Message, Problem
from routing.model.plan import StopKind


class ChangeKind(models.TextChoices):
    ADDED = "added", _("New")
    CHANGED = "changed", _("Changed")
    WITHDRAWN = "withdrawn", _("Withdrawn")


SENTENCES = {
    "ride_added": _("New ride %(booking)s, picked up at %(after)s."),
    "ride_removed": _("Ride %(booking)s, at %(before)s, is no longer in this route."),
    "booking": _("The time, address or needs of %(booking)s have changed."),
    "start": _("Leaves the base at %(after)s instead of %(before)s."),
    "pickup": _("%(booking)s is picked up at %(after)s instead of %(before)s."),
    "dropoff": _("%(booking)s is dropped off at %(after)s instead of %(before)s."),
    "break": _("The break is at %(after)s instead of %(before)s."),
    "break_added": _("A break is added at %(after)s."),
    "break_removed": _("The break at %(before)s is dropped."),
    "charge_added": _("A charge is added at %(after)s."),
    "charge_removed": _("The charge at %(before)s is dropped."),
    "end": _("Back at the base at %(after)s instead of %(before)s."),
    "base": _("From base %(after)s instead of %(before)s."),
    "vehicle": _("Vehicle type %(after)s instead of %(before)s."),
    "fee_cents": _("The fee is %(after)s instead of %(before)s."),
}


class Difference(NamedTuple):
    what: str  # a key of `SENTENCES`
    booking: str
    before: Any
    after: Any


@dataclass
class RouteChange:
    """For one firm. A route that goes to another firm is withdrawn from the first and added for the second."""

    earlier: Route | None
    route: Route | None
    differences: list[Difference] = field(default_factory=list)

    @property
    def latest(self) -> Route:
        latest = self.route or self.earlier
        assert latest is not None
        return latest

    @property
    def code(self) -> str:
        return self.latest.code

    @property
    def kind(self) -> ChangeKind:
        return (
            ChangeKind.CHANGED
            if self.earlier and self.route
            else ChangeKind.ADDED
            if self.route
            else ChangeKind.WITHDRAWN
        )

    @property
    def sentences(self) -> list[str]:
        """A shift that does not show on a clock without seconds is left out."""
        written = [(one, self._write(one, one.before), self._write(one, one.after)) for one in self.differences]
        found = [
            SENTENCES[one.what] % {"booking": one.booking, "before": before, "after": after}
            for one, before, after in written
            if before != after or one.what == "booking"
        ]
        return found or ([gettext("Times move by less than a minute.")] if self.differences else [])

    def _write(self, difference: Difference, value: Any) -> str:
        if isinstance(value, dt.datetime):
            return clock(value, self.latest.plan)
        if difference.what == "vehicle":
            return ready_name(value)
        return euro(value) if difference.what == "fee_cents" else value


def versions_of(date: dt.date) -> models.QuerySet[Plan]:
    return Plan.objects.filter(service_day=date, version__isnull=False).order_by("-version")


def version_before(plan: Plan) -> int:
    """0 for a day's first. Numbers are skipped after a restore, so this need not be one less."""
    return versions_of(plan.service_day).filter(version__lt=plan.version).values_list("version", flat=True).first() or 0


def known_version(plan: Plan, since: int) -> int:
    """The version that a caller has; or 0 for one that a restore took away, since what it held is not known."""
    if since >= next_version(plan.service_day):
        raise InputError(Problem(Message("the latest version is {version}", version=plan.version), column="since"))
    return since if versions_of(plan.service_day).filter(version=since, version__lte=plan.version).exists() else 0


def changes_since(plan: Plan, since: int, firm: Subcontractor | None = None) -> list[RouteChange]:
    """From an earlier version, or with 0 from nothing. `described` adds the differences."""
    return changes_between(versions_of(plan.service_day).filter(version=since).first(), plan, firm)


def changes_by_version(date: dt.date, firm: Subcontractor) -> list[tuple[Plan, list[RouteChange]]]:
    """What each version after the first changed for one subcontractor, newest first. It takes two queries."""
    plans = {plan.pk: plan for plan in versions_of(date)}
    routes = list(firm.routes.filter(plan__in=plans))
    for route in routes:
        route.plan = plans[route.plan_id]

    def routes_in(plan: Plan) -> dict[str, Route]:
        return {row.code: row for row in routes if row.first_version <= (plan.version or 0) <= (row.plan.version or 0)}

    found = []
    for plan, earlier in pairwise(plans.values()):
        before, after = routes_in(earlier), routes_in(plan)
        same = {code for code in before.keys() & after.keys() if before[code].fingerprint == after[code].fingerprint}
        codes = sorted((before.keys() | after.keys()) - same)
        found.append((plan, [RouteChange(before.get(code), after.get(code)) for code in codes]))
    return found


def changes_between(earlier: Plan | None, plan: Plan, firm: Subcontractor | None = None) -> list[RouteChange]:
    before, after = _routes_apart(earlier, plan, firm), _routes_apart(plan, earlier, firm)
    # Most are shared, but a plan that was made afresh has rows of its own.
    same = {key for key in before.keys() & after.keys() if before[key].fingerprint == after[key].fingerprint}
    return [RouteChange(before.get(key), after.get(key)) for key in sorted((before.keys() | after.keys()) - same)]


def routes_of_firm(plan: Plan, firm: Subcontractor) -> list[Route]:
    """In the order of their codes."""
    return [route for _key, route in sorted(_routes_apart(plan, None, firm).items())]


def described(changes: Sequence[RouteChange]) -> Sequence[RouteChange]:
    pairs = [(change, change.earlier, change.route) for change in changes if change.earlier and change.route]
    stops = defaultdict(list)
    for stop in Stop.objects.filter(route__in=[r for pair in pairs for r in pair[1:]]).select_related("order"):
        stops[stop.route_id].append(stop)
    for change, earlier, route in pairs:
        change.differences = list(_stop_differences(stops[earlier.pk], stops[route.pk]))
        for what, name in (("base", "base_code"), ("vehicle", "vehicle"), ("fee_cents", "fee_cents")):
            if getattr(earlier, name) != getattr(route, name):
                change.differences.append(Difference(what, "", getattr(earlier, name), getattr(route, name)))
    return changes


def _routes_apart(plan: Plan | None, other: Plan | None, firm: Subcontractor | None) -> dict[tuple[str, str], Route]:
    """The rows of `plan` that `other` does not share."""
    if plan is None:
        return {}
    ids = (plan.pk, other.pk if other else 0)
    routes = plan.as_own(_own_rows_apart(*ids, firm.pk) if firm else _all_rows_apart(*ids))
    return {(row.subcontractor.code, row.code): row for row in routes}


def _rows_apart(plan_id: int, other_id: int) -> models.QuerySet[Route]:
    routes = Route.objects.of_plan(plan_id).exclude(pk__in=Route.objects.of_plan(other_id))
    return routes.select_related("subcontractor")


_all_rows_apart = Prepared(_rows_apart)
_own_rows_apart = Prepared(
    lambda plan_id, other_id, firm_id: _rows_apart(plan_id, other_id).filter(subcontractor=firm_id)
)


def _stop_differences(before: Sequence[Stop], after: Sequence[Stop]) -> Iterator[Difference]:
    old, new = (
        {(stop.kind, stop.order.reference if stop.order else ""): stop for stop in stops} for stops in (before, after)
    )
    for (kind, key), stop in new.items():
        if kind == StopKind.PICKUP and (kind, key) not in old:
            yield Difference("ride_added", key, None, stop.time)
    for (kind, key), stop in old.items():
        if kind == StopKind.PICKUP and (kind, key) not in new:
            yield Difference("ride_removed", key, stop.time, None)
    for (kind, key), stop in new.items():
        if (was := old.get((kind, key))) is None or kind in (StopKind.BREAK, StopKind.CHARGE):
            continue
        if kind == StopKind.PICKUP and was.order_id != stop.order_id:
            yield Difference("booking", key, None, None)
        if was.time != stop.time:
            yield Difference(kind, key, was.time, stop.time)
    yield from _charge_differences(before, after)
    breaks = ([stop.time for stop in stops if stop.kind == StopKind.BREAK] for stops in (before, after))
    for first, second in zip_longest(*breaks):
        if first != second:
            yield Difference(
                "break" if first and second else "break_added" if second else "break_removed", "", first, second
            )


def _charge_differences(before: Sequence[Stop], after: Sequence[Stop]) -> Iterator[Difference]:
    """A charge with another time, length or charger is dropped and added."""
    old, new = ([(s.time, s.charge_s, s.charger["id"]) for s in stops if s.charger] for stops in (before, after))
    yield from (Difference("charge_removed", "", time, None) for time, *rest in old if (time, *rest) not in new)
    yield from (Difference("charge_added", "", None, time) for time, *rest in new if (time, *rest) not in old)
