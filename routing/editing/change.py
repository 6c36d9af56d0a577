"""What an edit does to a plan."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from routing.model.plan import Plan, Ride, Route, StopKind, Unplanned
from routing.review.timing import second_of
from routing.review.violation import Violation


def pickup_times(*routes: Route) -> dict[str, int]:
    return {stop.booking: second_of(stop) for route in routes for stop in route.stops if stop.kind == StopKind.PICKUP}


def late_risks(*routes: Route) -> dict[str, float]:
    return {key: risk for route in routes for key, risk in route.late_risks.items()}


@dataclass(frozen=True)
class Change:
    """A route that is only in `before` goes, and one that is only in `after` is new."""

    before: tuple[Route, ...] = ()
    after: tuple[Route, ...] = ()  # named and priced
    rides: Mapping[str, Ride] = field(default_factory=dict)  # of the routes in `after`
    unplanned: tuple[Unplanned, ...] = ()  # newly, or for a new reason
    violations: tuple[Violation, ...] = ()  # for a planner to overrule

    @property
    def route_ids(self) -> set[str]:
        return {route.id for route in (*self.before, *self.after)}

    @property
    def added_s(self) -> int:
        return sum(route.operating_s for route in self.after) - sum(route.operating_s for route in self.before)

    @property
    def added_m(self) -> int:
        return sum(route.driven_m for route in self.after) - sum(route.driven_m for route in self.before)

    @property
    def added_cents(self) -> int:
        return sum(route.fee_cents for route in self.after) - sum(route.fee_cents for route in self.before)

    @property
    def moved_pickups_s(self) -> dict[str, int]:
        """By booking, how much later it is picked up than before."""
        old, new = pickup_times(*self.before), pickup_times(*self.after)
        return {key: time - old[key] for key, time in new.items() if old.get(key, time) != time}

    @property
    def late_risks(self) -> dict[str, float]:
        """By booking, afterwards."""
        return late_risks(*self.after)

    @property
    def added_late_rides(self) -> float | None:
        """How many more rides are expected to be late. None if an earlier route has no forecast."""
        if not all(route.late_risks for route in self.before):
            return None
        return sum(self.late_risks.values()) - sum(late_risks(*self.before).values())

    def added_paid_m(self, plan: Plan) -> Counter[str]:
        """By firm. `plan` is the one that this changes."""
        added: Counter[str] = Counter()
        for route in self.before:
            added[route.subcontractor] -= plan.paid_m(route)
        for route in self.after:
            added[route.subcontractor] += sum(self.rides[key].paid_m for key in route.bookings)
        return added

    def overruled(self, reason: str) -> "Change":
        """With the reason on every route that breaks a rule, after any reason that it already had."""
        broken = {fault.route for fault in self.violations}
        after = tuple(
            replace(route, overruled="\n".join(filter(None, [route.overruled, reason])))
            if route.id in broken and reason not in route.overruled.splitlines()
            else route
            for route in self.after
        )
        return replace(self, after=after)

    def applied_to(self, plan: Plan) -> Plan:
        touched = self.route_ids
        routes = [*(route for route in plan.routes if route.id not in touched), *self.after]
        routes.sort(key=lambda route: (len(route.id), route.id))
        known = {**plan.rides, **self.rides}
        rides = {key: known[key] for route in routes for key in route.bookings}
        unplanned = {entry.booking: entry for entry in (*plan.unplanned, *self.unplanned) if entry.booking not in rides}
        return replace(plan, routes=tuple(routes), rides=rides, unplanned=tuple(unplanned.values()))
