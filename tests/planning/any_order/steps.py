"""All that can happen around a plan. A step may be refused, but may fail in no other way."""

import datetime as dt
import math
from collections import Counter
from contextlib import ExitStack, suppress
from copy import copy
from dataclasses import replace
from unittest.mock import patch

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from planning.jobs import execution
from planning.models import Base, Booking, Closure, DayOut, Delivery, Event, PricingRule, Route, Subcontractor
from planning.prepared import Prepared
from planning.services.backup.restoring import restore_backup
from planning.services.backup.writing import write_backup
from planning.services.delivery.deliveries import send_again, send_due, send_failing_again
from planning.services.driving.recording import CLOCKS_DIFFER, Report, record
from planning.services.editing import applying
from planning.services.editing.drafts import plan_to_edit
from planning.services.editing.remedies import REMEDIES, Edit
from planning.services.fleet.shares import take_out
from planning.services.fleet.storage import store_fleet
from planning.services.plans import answers
from planning.services.plans.figures import recount_days_under_way
from planning.services.plans.findings import concerns_of
from planning.services.privacy.erasing import erase_passenger
from planning.services.roads import conditions
from planning.services.roads.maps import default_map
from planning.services.runs.starting import start_run
from planning.services.runs.supervisor import claim
from planning.services.workflows import bookings
from planning.services.workflows.publishing import publish
from routing.errors import InputError
from routing.model.booking import Aid
from routing.pipeline import plan_day
from routing.search.settings import SearchSettings
from tests.factories import engine_booking, make_user
from tests.planning.any_order.readings import CLOCK, Readings
from tests.planning.any_order.world import (
    DAYS,
    FIRMS,
    FLEET,
    PLACES,
    TIMES,
    all_bookings,
    closing_of,
    firms_out,
    live_plans,
    routes_of,
)
from tests.stand_in import LOSING_ANSWERS, REFUSING, WORKING, stand_ins

KINDS = {}  # what each kind of step can be done to
LAST_RESORT = "change_a_base"  # for when all others rest, or have nothing to choose from
MOST_BOOKINGS = 12
times, numbers = st.sampled_from(TIMES), st.integers(0, 59)
trips = st.sampled_from([(0, 1), (0, 2), (1, 2), (2, 0), (2, 0), (0, 2), (3, 0), (0, 3), (3, 2), (1, 0)])
aids = st.sampled_from(["none", "none", "wheelchair"])
open_closures = Prepared(lambda: Closure.objects.all())
all_deliveries = Prepared(lambda: Delivery.objects.select_related("plan", "subcontractor")[:6])


def step(among, rest=0, **strategies):
    """`among` gives the things that it can be done to now. It is not taken again within `rest` steps."""

    def decorate(method):
        KINDS[kind := method.__name__] = among

        def is_possible(self):
            return self.is_due(kind) or (kind == LAST_RESORT and not any(map(self.is_due, KINDS)))

        def attempt(self, which, **arguments):
            self.count += 1
            self.resting[kind] = self.count + rest
            self.taken[kind] += 1
            with suppress(InputError):
                method(self, self.choose(among(self), which), **arguments)
                self.effective[kind] += bool(self.readings.changed)
            # What the worker does every minute.
            if self.readings.changed & {CLOCK, "planning_delivery"}:
                send_due()
            if self.readings.changed & {CLOCK, "planning_event", "planning_actual"}:
                recount_days_under_way()

        attempt.__name__ = attempt.__qualname__ = kind
        return precondition(is_possible)(rule(which=numbers, **strategies)(attempt))

    return decorate


def pick(rows, number):
    if not (rows := list(rows)):
        raise InputError("There is none to choose.")
    return rows[number % len(rows)]


def date_of(thing):
    thing = thing.plan if isinstance(thing, Route | Delivery) else thing
    return getattr(thing, "service_day", thing)


def editable(date):
    return pick(filter(None, [plan_to_edit(date)]), 0)


class Steps(RuleBasedStateMachine):
    """`days` and `calendar` are kept up to date by the checks."""

    def __init__(self):
        super().__init__()
        self.patches, self.readings, self.has_begun = ExitStack(), Readings(), False
        self.read = self.readings.of
        self.count, self.resting = 0, {}
        self.taken, self.effective = Counter(), Counter()  # by kind
        self.days, self.calendar, self.rejected = {}, {}, {date: set() for date in DAYS}
        self.statements, self.out_of_reach = {}, set()
        self.booked, self.backed_up, self.is_confirmed = 0, None, False

    def _install(self):
        self.has_begun = True
        call_command("flush", interactive=False, inhibit_post_migrate=True)
        self.now = dt.datetime.combine(DAYS[0], dt.time(6), timezone.get_default_timezone()) - dt.timedelta(hours=8)
        self.patches.enter_context(patch.object(timezone, "now", self._read_clock))
        self.patches.enter_context(connection.execute_wrapper(self.readings.watch))
        connect = self.patches.enter_context(stand_ins())
        store_fleet(FLEET)
        PricingRule.objects.create(valid_from=DAYS[0], no_show_fee_factor=0.5)
        self.planner, self.firms = make_user("planner"), Subcontractor.objects.in_bulk(field_name="code")
        self.users = {code: make_user(code) for code in FIRMS}
        formats = zip(FIRMS, ("suti", "json", "suti"), strict=True)
        self.software = {code: connect(self.firms[code], format) for code, format in formats}

    def _read_clock(self):
        self.readings.note_read(CLOCK)
        return self.now.astimezone(dt.UTC)

    def teardown(self):
        self.patches.close()

    @initialize(
        rides=st.lists(st.tuples(times, trips, aids), min_size=5, max_size=7),
        is_published=numbers,
        hours_on=st.sampled_from([0, 9, 11.2, 11.2]),
        left_out=st.lists(numbers, max_size=4),
    )
    def begin(self, rides, is_published, hours_on, left_out):
        """Each example leaves out a few kinds of step, so that what those would set right lasts longer."""
        assume(is_published)  # Hypothesis's simplest example, which each seed begins with, repeats one step
        self._install()
        self.resting = {pick(KINDS, number): math.inf for number in left_out}
        for ride in rides:
            self._book(DAYS[0], *ride)
        self._run(start_run(DAYS[0], self.planner, publish=is_published % 6 < 5))
        send_due()
        self.now += dt.timedelta(hours=hours_on)

    # What there is to choose from

    def is_due(self, kind):
        return self.count >= self.resting.get(kind, 0) and bool(KINDS[kind](self))

    def choose(self, things, which):
        """Mostly of the day that is driven next, and often where there is trouble already: faults lie in between."""
        date = DAYS[self.now.replace(tzinfo=None) > dt.datetime.combine(DAYS[0], dt.time(18))]
        current = [thing for thing in things if date_of(thing) == date]
        troubles = self.days[date].troubles if date in self.days else {}
        troubled = [thing for thing in current if isinstance(thing, Booking) and thing.pk in troubles]
        return pick([things, troubled, current, current, troubled][which % 5] or current or things, which // 5)

    def active_bookings(self):
        return [booking for booking in self.read(all_bookings) if not (booking.cancelled_at or booking.erased_at)]

    def cancelled_bookings(self):
        return [booking for booking in self.read(all_bookings) if booking.cancelled_at and not booking.erased_at]

    def bookings_to_erase(self):
        past = [booking for booking in self.active_bookings() if booking.service_day < self.now.date()]
        return past or self.cancelled_bookings()

    def bookings_in_routes(self):
        in_routes = {key for day in self.days.values() for key, rides in day.rides.items() if rides}
        return [booking for booking in self.active_bookings() if booking.pk in in_routes]

    def days_with_room(self):
        return DAYS if len(self.active_bookings()) < MOST_BOOKINGS else []

    def days_with_bookings(self):
        return [date for date, day in self.calendar.items() if day.bookings]

    def days_with_a_plan(self):
        return [date for date, day in self.calendar.items() if day.plan]

    def days_to_repair(self):
        return [date for date, day in self.calendar.items() if day.urgent or (day.plan and self.read(open_closures))]

    def days_with_a_next_version(self):
        drafts = self.drafts()
        return [
            date
            for date, day in self.calendar.items()
            if any(draft.service_day == date and day.published in (None, draft.parent_id) for draft in drafts)
        ]

    def drafts(self):
        return [plan for plan in self.read(live_plans) if plan.is_draft]

    def published_routes(self):
        return [route for day in self.days.values() for route in day.rows]

    def routes_to_accept(self):
        return [route for route in self.published_routes() if route.acceptance != "accepted"]

    def routes_to_reject(self):
        return [route for route in self.published_routes() if route.acceptance != "rejected"]

    def routes_that_have_left(self):
        return [route for route in self.published_routes() if route.starts_at <= self.now]

    def working_software(self):
        return [software for software in self.software.values() if software.state == WORKING]

    def failing_software(self):
        return [software for software in self.software.values() if software.state != WORKING]

    # Bookings

    @step(days_with_room, time=numbers, trip=trips, aid=aids)
    def book(self, date, time, trip, aid):
        self._book(date, self._time_on(date, time), trip, aid)

    @step(active_bookings, what=st.sampled_from(["time", "town", "street", "aid", "number", "phone"]), to=numbers)
    def change(self, booking, what, to):
        self._change(booking, what, to)

    @step(active_bookings, rest=16)
    def move_to_another_day(self, booking):
        self._change(booking, "day")

    @step(active_bookings, rest=14)
    def cancel(self, booking):
        self._change(booking, "cancel")

    @step(cancelled_bookings, rest=8)
    def restore(self, booking):
        bookings.restore_booking(copy(booking), self.planner)

    @step(bookings_to_erase, rest=20)
    def erase(self, booking):
        erase_passenger([booking.pk], self.planner)

    def _time_on(self, date, number):
        """Mostly one that is still to come."""
        to_come = [time for time in TIMES if dt.datetime.combine(date, time) > self.now.replace(tzinfo=None)]
        return pick(to_come if to_come and number % 7 else TIMES, number)

    def _book(self, date, time, trip, aid):
        self.booked += 1
        ends = {"origin": PLACES[trip[0]], "destination": PLACES[trip[1]]}
        bookings.save_booking(Booking.from_engine(engine_booking(f"B{self.booked}", date, time, aid=Aid(aid), **ends)))

    def _change(self, booking, what, to=0):
        booking = copy(booking)
        if what == "cancel":
            return bookings.cancel_booking(booking, self.planner)
        if what == "town":
            booking.set_location("to", pick(PLACES, to))
        elif what == "street":
            booking.set_location("from", replace(booking.origin, address=f"Proefweg {to}"))
            booking.from_lat += 1e-7  # a position that is given is not looked up
        else:
            name, value = {
                "time": ("time", self._time_on(booking.date, to)),
                "day": ("date", next(date for date in DAYS if date != booking.date)),
                "aid": ("aid", "none" if booking.aid == "wheelchair" else "wheelchair"),
                "number": ("reference", f"B{to % 20}"),
                "phone": ("phone", str(to)),
            }[what]
            setattr(booking, name, value)
        bookings.save_booking(booking, self.planner)

    # Plans

    @step(days_with_bookings, rest=35, how=st.sampled_from(["afresh", "improve", "publish"]), meanwhile=numbers)
    def run(self, date, how, meanwhile):
        if how == "improve" and self.calendar[date].plan:
            plan = editable(date)
            run = applying.improve(plan, self.planner, revision=plan.revision)
        else:
            run = start_run(date, self.planner, publish=how != "afresh")
        what = pick([None, None, "cancel", "time", "day", "number"], meanwhile)
        self._run(run, lambda: what and self._change(pick(self.active_bookings(), meanwhile // 6), what, meanwhile))

    def _run(self, run, meanwhile=lambda: None):
        def search_briefly(rides, fleet, rules, roads, _settings, **options):
            with suppress(InputError):
                meanwhile()
            return plan_day(rides, fleet, rules, roads, SearchSettings(moves=300, threads=1), **options)

        with patch.object(execution, "plan_day", search_briefly):
            execution.execute(run.pk, claim(run.pk))
        run.refresh_from_db()
        assert run.plan, run.error

    @step(days_with_a_plan, rest=4, how=st.sampled_from(["give", "give", "move", "split"]), what=numbers, to=numbers)
    def edit(self, date, how, what, to):
        plan = editable(date)
        routes = routes_of(plan.pk)
        routes = [route for route in routes if route.starts_at > self.now] or routes
        if how == "give":
            route = pick(routes, what)
            edit = Edit("give", route=route.code, firm=pick(sorted({*FIRMS} - {route.subcontractor.code}), to))
        else:
            booking = pick((booking for booking in self.active_bookings() if booking.service_day == date), what)
            edit = Edit("move", booking, pick(routes, to).code if how == "move" else "")
        applying.apply_edit(
            plan, edit, self.planner, revision=plan.revision, reason="Agreed by phone" if to % 5 else ""
        )

    @step(days_with_a_next_version, rest=12)
    def undo(self, date):
        plan = editable(date)
        applying.undo(plan, self.planner, revision=plan.revision)

    @step(days_to_repair, rest=5, remedy=numbers)
    def repair(self, date, remedy):
        """Mostly by a remedy that a finding offers."""
        plan = editable(date)
        offered = [one.remedy for one in concerns_of(plan) if one.remedy and one.urgent and one.count()]
        action = pick(offered if offered and remedy % 7 else REMEDIES, remedy)
        applying.apply_edit(plan, Edit(action), self.planner, revision=plan.revision)

    @step(days_with_a_next_version, confirmed=st.booleans())
    def publish(self, date, confirmed):
        self._publish(editable(date), confirmed)

    @step(drafts, rest=12, confirmed=st.booleans())
    def publish_any_draft(self, draft, confirmed):
        self._publish(copy(draft), confirmed)

    @step(days_to_repair, rest=18)
    def repair_all_and_publish(self, date):
        self._publish(applying.mend(editable(date), self.planner), confirmed=False)

    @step(bookings_in_routes, rest=14, what=st.sampled_from(["cancel", "street", "aid"]), to=numbers)
    def change_repair_and_publish(self, booking, what, to):
        """What a planner does most often. Other findings stay as they are."""
        self._change(booking, what, to)
        plan = editable(booking.service_day)
        with suppress(InputError):  # a cancellation is repaired already
            applying.apply_edit(plan, Edit("repair"), self.planner, revision=plan.revision)
        self._publish(editable(booking.service_day), confirmed=True)

    def _publish(self, draft, confirmed):
        self.is_confirmed = confirmed
        publish(draft, self.planner, despite_drift=confirmed)

    # Subcontractors and roads

    @step(routes_to_accept)
    def accept(self, route):
        answers.accept(route, self.users[route.subcontractor.code])
        self.rejected[date_of(route)].discard((route.subcontractor.code, route.code))

    @step(routes_to_reject)
    def reject(self, route):
        answers.reject(route, self.users[route.subcontractor.code], "No driver")
        self.rejected[date_of(route)].add((route.subcontractor.code, route.code))

    @step(lambda self: DAYS, rest=4, firm=numbers)
    def take_out_or_put_back(self, date, firm):
        code = pick([*FIRMS, *self.read(firms_out, date) * 3], firm)
        if not DayOut.objects.filter(date=date, subcontractor=self.firms[code]).delete()[0]:
            take_out(self.firms[code], date)

    @step(lambda self: FIRMS, rest=4, how=st.sampled_from(["no vans", "move", "delete", *["as at first"] * 2]))
    def change_a_base(self, code, how):
        base = Base.objects.filter(subcontractor=self.firms[code])
        if how == "as at first":
            store_fleet(FLEET)
        elif how == "delete":
            base.delete()
        else:
            base.update(**{"vehicles": ["car"]} if how == "no vans" else PLACES[-1].point._asdict())

    @step(lambda self: [(0, 1), (1, 2), (0, 3)], rest=10)
    def close_or_reopen_a_road(self, trip):
        if closures := open_closures():
            return conditions.lift_closure(closures[0], self.planner)
        (shape,) = default_map().shapes([PLACES[end].point for end in trip])
        halfway = conditions.Pick(*shape[len(shape) // 2])
        conditions.add_closure(Closure(starts_at=timezone.now()), [halfway], default_map(), self.planner)

    # The road

    @step(
        routes_that_have_left,
        version=numbers,
        stops=st.integers(1, 6),
        how=st.sampled_from(["done", "no_show", "reversed", "twice"]),
        late=st.sampled_from([0, 0, 25]),
    )
    def report(self, route, version, stops, how, late):
        """A route's first stops, sometimes of an earlier version. A time that is still to come must be held."""
        if version % 3 == 0:
            left = Route.objects.filter(first_version__gt=0, starts_at__lte=self.now)
            route = pick(left.order_by("plan", "code"), version // 3)
        date, reports = date_of(route), []
        for stop in route.stops.select_related("order")[: 1 + stops]:
            time, outcome = stop.time + dt.timedelta(minutes=late), "no_show" if how == "no_show" else "done"
            reports.append(
                Report(route.code, stop.kind, stop.order.reference if stop.order else "", time, time, outcome)
            )
        reports = {"reversed": reports[::-1], "twice": reports * 2}.get(how, reports)
        receipts = record(date, reports, source="api", firm=route.subcontractor)
        kept = set(Event.objects.filter(service_day=date, route_code=route.code).values_list("kind", "arrived"))
        for one, receipt in zip(reports, receipts, strict=True):
            assert (one.kind, one.arrived) in kept, f"a report was lost: {receipt}"
            assert receipt.state != "applied" or one.arrived <= self.now + CLOCKS_DIFFER

    # Deliveries, backups and the clock

    @step(working_software, rest=6, state=st.sampled_from([REFUSING, LOSING_ANSWERS]))
    def fail_deliveries(self, software, state):
        software.state = state
        self.readings.note_change("the software")

    @step(lambda self: self.read(all_deliveries), rest=12)
    def resend(self, delivery):
        send_again(delivery)

    @step(failing_software, rest=10)
    def let_deliveries_work(self, _):
        for software in self.software.values():
            software.state = WORKING
        self.readings.note_change("the software")
        for date in DAYS:
            send_failing_again(date)
        send_due()
        assert not Delivery.objects.filter(state="waiting").exists()

    @step(lambda self: [] if self.backed_up else [settings.HOME / "backup.zip"], rest=150)
    def back_up(self, file):
        write_backup(file)
        self.backed_up, self.statements_backed_up = file, copy(self.statements)
        self.resting["restore_the_backup"] = max(self.count + 8, self.resting.get("restore_the_backup", 0))

    @step(lambda self: [self.backed_up] if self.backed_up else [])
    def restore_the_backup(self, file):
        restore_backup(file, replace=True)
        # What was published after the backup is gone, and a day that has closed since is not sent again.
        self.statements, self.backed_up, self.days = self.statements_backed_up, None, {}
        self.out_of_reach |= {date for date in DAYS if self.now >= closing_of(date)}

    @step(lambda self: [3, 20, 40, 60, 120, 240] if self.now < closing_of(DAYS[1]) else [])
    def let_time_pass(self, minutes):
        """Nothing is driven at night, so a long wait then goes on into the morning."""
        while minutes > 60 and not 7 <= self.now.hour < 18:
            self.now += dt.timedelta(hours=1)
        self.now += dt.timedelta(minutes=minutes)
        self.readings.note_change(CLOCK)
