"""Whatever happens, and in whatever order, no passenger is left without a route in silence.

`--steps 20000` runs it at length, and also shows that it notices when a safeguard is taken out.
"""

import gc
from collections import Counter
from itertools import count
from unittest.mock import patch

import hypothesis
import pytest
from hypothesis import HealthCheck, Phase, seed, stateful
from hypothesis.internal.conjecture import providers
from hypothesis.stateful import invariant

from planning.models import Booking, Delivery, Order, Plan, Subcontractor
from planning.models.order import AS_BOOKING
from planning.prepared import Prepared
from planning.services.delivery import holdings
from planning.services.plans import answers, findings, itinerary
from planning.services.plans.days import days_between, today
from planning.services.plans.findings import bookings, subcontractors, urgent_concerns
from planning.services.plans.state import PlanState
from planning.services.reports.periods import Period
from planning.services.reports.statements import statement_of
from planning.services.reports.summaries import period_report
from planning.services.reports.tables import statement_tables
from tests.planning.any_order.steps import Steps
from tests.planning.any_order.world import (
    DAYS,
    Day,
    all_bookings,
    closing_of,
    fixed_part,
    live_plans,
    rejected_in_database,
    routes_as_given,
)

QUICK, STEPS_AN_EXAMPLE = 60, 150
# The only findings that count as naming a passenger's trouble.
NAMING = [bookings.unplanned, bookings.changed, subcontractors.rejected, subcontractors.unavailable]


@Prepared
def firms_behind(date):
    owed = Delivery.objects.filter(plan__service_day=date, state__in=["waiting", "failed"]).newest()
    return owed.values_list("subcontractor__code", flat=True)


def calendar_and_findings():
    with patch.object(findings, "KINDS", NAMING):
        calendar, found = {day.date: day for day in days_between(*DAYS)}, {}
        for date, day in calendar.items():
            if day.published:
                urgent = day.urgent if date >= today() else urgent_concerns(Plan.published_on(date))
                found[date] = [finding for concern in urgent for finding in concern]
    return calendar, found


def reported_unplanned(user):
    return {date: day.totals.unplanned for date, day in period_report(user, Period(*DAYS)).by_day.items()}


def statement_lines(user, date):
    statements = (statement_of(user, firm, Period(date, date)) for firm in Subcontractor.objects.all())
    return [table.rows for statement in statements for table in statement_tables(statement)]


class AnyOrder(Steps):
    def __init__(self):
        super().__init__()
        self.versions, self.erased = {}, set()

    @invariant()
    def all_is_well(self):
        earlier, self.days = self.days, {}
        self.calendar, found = self.read(calendar_and_findings)
        published = {plan.service_day: plan for plan in self.read(live_plans) if not plan.is_draft}
        for date, calendar in self.calendar.items():
            if date in published:
                self.check_day(published[date], earlier.get(date), calendar, found[date])
            else:
                assert calendar.unplanned == sum(booking.service_day == date for booking in self.active_bookings())
        self.is_confirmed = False
        self.readings.changed.clear()

    def check_day(self, plan, before, calendar, found):
        date, routes = plan.service_day, list(self.read(routes_as_given, plan).values())
        is_new = before is not None and before.plan != plan
        if is_new:
            self.rejected[date] = before.rejections_in(routes)
        elif before is None:  # a restore keeps later answers, also to a version that it turns back into a draft
            self.rejected[date] = rejected_in_database(date)
        day = self.days[date] = Day(plan, self.rejected[date], self.read)
        self.a_version_never_changes(plan, routes)
        self.each_booking_has_a_route_or_a_finding(day, calendar, found)
        if is_new and not self.is_confirmed:
            self.publishing_has_stranded_nobody(before, day)
        self.software_holds_its_routes(day)
        self.a_closed_day_keeps_its_statements(date)

    def a_version_never_changes(self, plan, routes):
        self.erased |= {row.pk for row in self.read(all_bookings) if row.erased_at}
        first = self.versions.setdefault((plan.service_day, plan.version), routes)
        assert fixed_part(routes, self.erased) == fixed_part(first, self.erased), "a version has changed"

    def each_booking_has_a_route_or_a_finding(self, day, calendar, found):
        named = {finding.booking.pk for finding in found if finding.booking}
        routes = {finding.route.code for finding in found if finding.route and not finding.booking}
        for key, trouble in day.troubles.items():
            is_named = key in named or any(route["code"] in routes for route, _, _ in day.rides[key])
            assert is_named, f"booking {key} {trouble}, and no finding says so"
            assert calendar.state != "accepted"
        least = sum(not day.rides[key] for key in day.bookings.keys() - day.unsure)
        most = least + len(day.bookings.keys() & day.unsure)
        assert least <= calendar.unplanned <= most, "the calendar miscounts"
        assert least <= self.read(reported_unplanned, self.planner)[day.date] <= most, "the report miscounts"

    def publishing_has_stranded_nobody(self, before, after):
        for key in before.bookings.keys() & after.bookings.keys() - before.troubles.keys() - after.unsure:
            assert after.has_a_route(key) or not before.has_a_route(key), f"booking {key} lost its route unconfirmed"
        assert "is in a route that cannot be driven" not in after.troubles.values(), "published unconfirmed"

    def software_holds_its_routes(self, day):
        behind = self.read(firms_behind, day.date)
        for code, software in self.software.items():
            assert software.faults == []
            if code not in behind and day.date not in self.out_of_reach:
                held = day.without_erased(software.holds(day.date))
                assert held == day.routes_of(code), f"the software of {code} is wrong"

    def a_closed_day_keeps_its_statements(self, date):
        if self.now >= closing_of(date):
            lines = self.read(statement_lines, self.planner, date)
            assert lines == self.statements.setdefault(date, lines), "a closed day's statement has changed"

    def teardown(self):
        try:
            for plan in Plan.objects.filter(status="superseded") if self.has_begun else ():
                self.a_version_never_changes(plan, list(routes_as_given(plan).values()))
        finally:
            super().teardown()


@pytest.fixture
def plain_hypothesis(monkeypatch):
    """It would draw constants from the product's source, so that any change there gave a seed other steps.

    It would also switch off up to all kinds of step in an example. `Steps.begin` does that with more measure.
    """
    monkeypatch.setattr(providers.HypothesisProvider, "_maybe_draw_constant", lambda *_, **__: None)
    monkeypatch.setattr(stateful.FeatureFlags, "is_enabled", lambda *_: True)


@pytest.fixture
def take_steps(transactional_db, plain_hypothesis, settings, tmp_path, monkeypatch, request):
    settings.HOME = tmp_path
    monkeypatch.setattr("planning.services.delivery.deliveries.log.disabled", True)
    monkeypatch.setattr("planning.services.runs.dispatch.start", lambda run_id: None)
    monkeypatch.setattr("planning.services.delivery.deliveries.deliver", lambda: None)

    taken, effective, machines = Counter(), Counter(), []

    def new_machine():
        machines[:] = [AnyOrder()]  # Hypothesis runs a failing example twice, and it counts once
        return machines[0]

    def take(steps):
        seeds = count(request.config.getoption("--steps-seed"))
        options = hypothesis.settings(
            max_examples=1,  # for each seed: further ones would be near copies of it
            stateful_step_count=1 + min(steps, STEPS_AN_EXAMPLE),
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        while taken.total() < steps:
            print(f"seed {(number := next(seeds))}, after {taken.total()} steps", flush=True)
            try:
                stateful.run_state_machine_as_test(seed(number)(new_machine), settings=options)
            finally:
                taken.update(machines[0].taken)
                effective.update(machines[0].effective)
        return effective.total() / taken.total()

    thresholds = gc.get_threshold()
    gc.set_threshold(20_000)  # both as a server has them
    gc.freeze()
    yield take
    gc.set_threshold(*thresholds)
    gc.unfreeze()
    print(f"\n{taken.total()} steps, of which {effective.total()} took effect:")
    print(", ".join(f"{kind} {effective[kind]}/{number}" for kind, number in sorted(taken.items())))


def test_no_order_of_events_strands_a_passenger_in_silence(take_steps, request):
    part_that_took_effect = take_steps(request.config.getoption("--steps") or QUICK)
    assert part_that_took_effect > 2 / 3


def bookings_as_they_are_now(routes):
    names = [name if name.startswith("booking__") else f"booking__{name}" for name in AS_BOOKING]
    return Order.objects.values_list("pk", "booking__terms", *names)


def only_those_that_a_run_left_out(state):
    return set(Booking.objects.active().filter(unplanned__plan=state.plan).values_list("pk", flat=True))


def cancelling_nothing(delivery, note_attempt=holdings.note_attempt):
    return note_attempt(delivery)._replace(to_cancel=[])


WITHOUT = {  # the safeguard, what takes its place, and what must then be noticed
    "orders": (itinerary, "_orders_of", bookings_as_they_are_now, "a version has changed"),
    "lasting rejections": (answers, "_rejections", lambda routes, rejected: {}, "rejected route, and no finding"),
    "counting every booking": (
        PlanState,
        "unplanned",
        property(only_those_that_a_run_left_out),
        "in 0 routes, and no finding|lost its route",
    ),
    "cancelling what was sent": (holdings, "note_attempt", cancelling_nothing, "the software of .* is wrong"),
}


@pytest.mark.parametrize("safeguard", WITHOUT)
def test_it_notices_when_a_safeguard_is_taken_out(take_steps, request, monkeypatch, safeguard):
    if not (steps := request.config.getoption("--steps")):
        pytest.skip("this needs --steps")
    *replacement, noticed = WITHOUT[safeguard]
    monkeypatch.setattr(*replacement)
    with pytest.raises(AssertionError, match=noticed):
        take_steps(steps)
