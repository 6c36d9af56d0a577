"""Whatever happens, and in whatever order, no passenger is left without a route in silence.

`--steps 20000` runs it at length, and also shows that it notices when a safeguard is taken out.
"""

from itertools import count
from unittest.mock import patch

import hypothesis
import pytest
from hypothesis import HealthCheck, Phase, seed
from hypothesis.stateful import invariant, run_state_machine_as_test

from planning.models import Booking, Delivery, Order, Plan, Subcontractor
from planning.services.delivery import holdings
from planning.services.plans import answers, findings
from planning.services.plans.days import days_between, today
from planning.services.plans.findings import bookings, subcontractors, urgent_concerns
from planning.services.plans.state import PlanState
from planning.services.reports.periods import Period
from planning.services.reports.statements import statement_of
from planning.services.reports.summaries import period_report
from planning.services.reports.tables import statement_tables
from tests.planning.any_order.steps import Steps, refused, taken
from tests.planning.any_order.world import DAYS, Day, closing_of, fixed_part, routes_as_given

QUICK = 60
# The only findings that count as naming a passenger's trouble. Leaving out the rest also halves the time.
NAMING = [bookings.unplanned, bookings.changed, subcontractors.rejected, subcontractors.unavailable]
DELIVERY_TABLES = {"planning_delivery", "planning_sentroute", "planning_auditentry"}
SETTINGS = hypothesis.settings(
    max_examples=1,  # for each seed: further ones would be near copies of it
    stateful_step_count=70,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


class AnyOrder(Steps):
    def __init__(self):
        super().__init__()
        self.versions = {}

    @invariant()
    def all_is_well(self):
        """What reads only tables that the step left alone still holds, and is not read again."""
        if self.written - DELIVERY_TABLES:
            self.days = {}
            plans = Plan.objects.published().in_bulk()
            with patch.object(findings, "KINDS", NAMING):
                for calendar in days_between(*DAYS):
                    self.check_day(calendar, plans.get(calendar.published))
        for day in self.days.values() if self.written else ():
            self.software_holds_its_routes(day)
        self.written.clear()

    def check_day(self, calendar, plan):
        if plan is None:
            assert calendar.unplanned == Booking.objects.active().filter(service_day=calendar.date).count()
            return
        day = self.days[calendar.date] = Day(plan, self.rejected[calendar.date])
        self.a_version_never_changes(plan, day.routes)
        self.each_booking_has_a_route_or_a_finding(day, calendar)
        self.a_closed_day_keeps_its_statements(day.date)

    def a_version_never_changes(self, plan, routes):
        given = fixed_part(routes)
        assert given == self.versions.setdefault((plan.service_day, plan.version), given), "a version has changed"

    def each_booking_has_a_route_or_a_finding(self, day, calendar):
        troubles = {key: day.trouble(key) for key in {*day.bookings, *day.rides} if day.trouble(key)}
        urgent = calendar.urgent if day.date >= today() or not troubles else urgent_concerns(day.plan)
        found = [finding for one in urgent for finding in one]
        named = {finding.booking.pk for finding in found if finding.booking}
        routes = {finding.route.code for finding in found if finding.route and not finding.booking}
        for key, trouble in troubles.items():
            is_named = key in named or any(route["code"] in routes for route, _, _ in day.rides[key])
            assert is_named, f"booking {key} {trouble}, and no finding says so"
            assert calendar.state != "accepted"
        least = sum(not day.rides[key] for key in day.bookings.keys() - day.unsure)
        most = least + len(day.bookings.keys() & day.unsure)
        assert least <= calendar.unplanned <= most, "the calendar miscounts"
        report = period_report(self.planner, Period(day.date, day.date))
        assert least <= report.summary.totals.unplanned <= most, "the report miscounts"

    def software_holds_its_routes(self, day):
        date = day.date
        owed = Delivery.objects.filter(plan__service_day=date, state__in=["waiting", "failed"]).newest()
        behind = set(owed.values_list("subcontractor__code", flat=True))
        for code, software in self.software.items():
            assert software.faults == []
            if code not in behind and date not in self.out_of_reach:
                assert software.holds(date) == day.routes_of(code), f"the software of {code} is wrong"

    def a_closed_day_keeps_its_statements(self, date):
        if self.now >= closing_of(date):
            statements = (statement_of(self.planner, firm, Period(date, date)) for firm in Subcontractor.objects.all())
            lines = [table.rows for statement in statements for table in statement_tables(statement)]
            assert lines == self.statements.setdefault(date, lines), "a closed day's statement has changed"

    def teardown(self):
        try:
            for plan in Plan.objects.filter(status="superseded") if self.has_begun else ():
                self.a_version_never_changes(plan, routes_as_given(plan))
        finally:
            super().teardown()


@pytest.fixture
def take_steps(transactional_db, settings, tmp_path, monkeypatch, request):
    settings.HOME = tmp_path
    monkeypatch.setattr("planning.services.delivery.deliveries.log.disabled", True)
    monkeypatch.setattr("planning.services.runs.dispatch.start", lambda run_id: None)
    monkeypatch.setattr("planning.services.delivery.deliveries.deliver", lambda: None)

    def take(steps):
        taken.clear()
        refused.clear()
        seeds = count(request.config.getoption("--steps-seed"))
        while taken.total() < steps:
            print(f"seed {(number := next(seeds))}, after {taken.total()} steps", flush=True)
            run_state_machine_as_test(seed(number)(lambda: AnyOrder()), settings=SETTINGS)

    yield take
    print(f"\n{taken.total()} steps, of which refused:", *(f"{name} {refused[name]}/{n}" for name, n in taken.items()))


def test_no_order_of_events_strands_a_passenger_in_silence(take_steps, request):
    take_steps(request.config.getoption("--steps") or QUICK)
    assert refused.total() < taken.total() / 2


def only_those_that_a_run_left_out(state):
    return Booking.objects.active().filter(unplanned__plan=state.plan)


def cancelling_nothing(delivery, note_attempt=holdings.note_attempt):
    return note_attempt(delivery)._replace(to_cancel=[])


WITHOUT = {  # the safeguard, what takes its place, and what must then be noticed
    "orders": (Order, "as_booking", lambda order: order.booking, "a version has changed"),
    "lasting rejections": (answers, "_rejections", lambda routes, rejected: {}, "rejected route, and no finding"),
    "counting every booking": (
        PlanState,
        "without_route",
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
