"""All that can happen around a plan. A step may be refused, but may fail in no other way."""

import datetime as dt
import re
from collections import Counter
from contextlib import ExitStack, suppress
from copy import copy
from dataclasses import replace
from functools import wraps
from unittest.mock import patch

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone
from hypothesis import assume
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from planning.jobs import execution
from planning.models import Base, Booking, Closure, DayOut, Delivery, Event, Plan, PricingRule, Route, Subcontractor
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
from tests.planning.any_order.world import DAYS, FIRMS, FLEET, PLACES, TIMES, Day, closing_of, rejected_in_database
from tests.stand_in import LOSING_ANSWERS, REFUSING, WORKING, stand_ins

WRITE = re.compile(r'^(?:INSERT (?:OR IGNORE )?INTO|UPDATE|DELETE FROM) "(\w+)"')
taken, refused = Counter(), Counter()
dates = st.sampled_from([DAYS[0], *DAYS])
times, firms, numbers = st.sampled_from(TIMES), st.sampled_from(FIRMS), st.integers(0, 59)
trips = st.sampled_from([(a, b) for a in range(len(PLACES)) for b in range(len(PLACES)) if a != b])
aids = st.sampled_from(["none", "wheelchair"])


def step(**strategies):
    def decorate(method):
        @wraps(method)
        def attempt(self, **arguments):
            assume(len(self.kinds) > 4 or self.kinds.total() < 10)  # it may also leave out nearly all kinds of step
            self.kinds[method.__name__] += 1
            taken[method.__name__] += 1
            try:
                method(self, **arguments)
            except InputError:
                refused[method.__name__] += 1
            # What the worker does every minute.
            if self.written & {"clock", "planning_delivery"}:
                send_due()
            if self.written & {"clock", "planning_event"}:
                recount_days_under_way()

        return rule(**strategies)(attempt)

    return decorate


def pick(rows, number):
    if not (rows := list(rows)):
        raise InputError("There is none to choose.")
    return rows[number % len(rows)]


def editable(date):
    return pick(filter(None, [plan_to_edit(date)]), 0)


def published_routes(date):
    return Route.objects.published().filter(plan__service_day=date).order_by("code")


class Steps(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.patches, self.kinds, self.has_begun = ExitStack(), Counter(), False

    def _install(self):
        self.has_begun = True
        call_command("flush", interactive=False, inhibit_post_migrate=True)
        self.now = dt.datetime.combine(DAYS[0], dt.time(6), timezone.get_default_timezone()) - dt.timedelta(hours=8)
        self.patches.enter_context(patch.object(timezone, "now", lambda: self.now.astimezone(dt.UTC)))
        self.written = set()  # the tables, and the clock, since the invariants were last checked
        self.patches.enter_context(connection.execute_wrapper(self._note_write))
        connect = self.patches.enter_context(stand_ins())
        store_fleet(FLEET)
        PricingRule.objects.create(valid_from=DAYS[0], no_show_fee_factor=0.5)
        self.planner, self.users = make_user("planner"), {code: make_user(code) for code in FIRMS}
        formats = zip(Subcontractor.objects.all(), ("suti", "json", "suti"), strict=True)
        self.software = {firm.code: connect(firm, format) for firm, format in formats}
        self.rejected = {date: set() for date in DAYS}
        self.days = {}  # the published ones, as they were after the last step
        self.statements, self.out_of_reach = {}, set()
        self.booked, self.backed_up_at, self.is_restored = 0, None, False

    def _note_write(self, execute, sql, *arguments):
        self.written.update(WRITE.findall(sql))
        return execute(sql, *arguments)

    def teardown(self):
        self.patches.close()

    @initialize(
        rides=st.lists(st.tuples(times, trips, aids), min_size=4, max_size=6),
        is_published=numbers,
        hours_on=st.sampled_from([0, 11.2, 12]),
    )
    def begin(self, rides, is_published, hours_on):
        assume(is_published)  # Hypothesis's simplest example, which each seed begins with, repeats one step
        self._install()
        for ride in rides:
            self._book(DAYS[0], *ride)
        self._run(start_run(DAYS[0], self.planner, publish=is_published % 6 < 5))
        send_due()
        self.now += dt.timedelta(hours=hours_on)

    # Bookings

    @step(date=dates, time=times, trip=trips, aid=aids)
    def book(self, date, time, trip, aid):
        self._book(date, time, trip, aid)

    @step(which=numbers, what=st.sampled_from(["time", "town", "street", "aid", "number", "phone"]), to=numbers)
    def change(self, which, what, to):
        self._change(which, what, to)

    @step(which=numbers)
    def move_to_another_day(self, which):
        self._change(which, "day", 0)

    @step(which=numbers)
    def cancel(self, which):
        self._change(which, "cancel", 0)

    @step(which=numbers)
    def restore(self, which):
        bookings.restore_booking(pick(Booking.objects.exclude(cancelled_at=None).order_by("pk"), which), self.planner)

    def _book(self, date, time, trip, aid):
        self.booked += 1
        ends = {"origin": PLACES[trip[0]], "destination": PLACES[trip[1]]}
        bookings.save_booking(Booking.from_engine(engine_booking(f"B{self.booked}", date, time, aid=Aid(aid), **ends)))

    def _change(self, which, what, to):
        booking = pick(Booking.objects.active().order_by("pk"), which)
        if what == "cancel":
            return bookings.cancel_booking(booking, self.planner)
        if what == "town":
            booking.set_location("to", pick(PLACES, to))
        elif what == "street":
            booking.set_location("from", replace(booking.origin, address=f"Proefweg {to}"))
            booking.from_lat += 1e-7  # a position that is given is not looked up
        else:
            name, value = {
                "time": ("time", pick(TIMES, to)),
                "day": ("date", next(date for date in DAYS if date != booking.date)),
                "aid": ("aid", "none" if booking.aid == "wheelchair" else "wheelchair"),
                "number": ("reference", f"B{to % 10}"),
                "phone": ("phone", str(to)),
            }[what]
            setattr(booking, name, value)
        bookings.save_booking(booking, self.planner)

    # Plans

    @step(date=dates, how=st.sampled_from(["afresh", "improve", "publish"]), which=numbers, meanwhile=numbers)
    def run(self, date, how, which, meanwhile):
        if how == "improve":
            plan = editable(date)
            run = applying.improve(plan, self.planner, revision=plan.revision)
        else:
            run = start_run(date, self.planner, publish=how == "publish")
        what = pick([None, None, "cancel", "time", "day", "number"], meanwhile)
        self._run(run, lambda: what and self._change(which, what, meanwhile))

    def _run(self, run, meanwhile=lambda: None):
        def search_briefly(rides, fleet, rules, roads, _settings, **options):
            with suppress(InputError):
                meanwhile()
            return plan_day(rides, fleet, rules, roads, SearchSettings(moves=300, threads=1), **options)

        with patch.object(execution, "plan_day", search_briefly):
            execution.execute(run.pk, claim(run.pk))
        run.refresh_from_db()
        assert run.plan, run.error

    @step(date=dates, how=st.sampled_from(["give", "move", "split", "undo"]), which=numbers, to=numbers)
    def edit(self, date, how, which, to):
        plan = editable(date)
        if how == "undo":
            return applying.undo(plan, self.planner, revision=plan.revision)
        routes = plan.routes.order_by("code")
        if how == "give":
            edit = Edit("give", route=pick(routes, which).code, firm=pick(FIRMS, to))
        else:
            booking = pick(Booking.objects.active().filter(service_day=date).order_by("pk"), which)
            edit = Edit("move", booking, pick(routes, to).code if how == "move" else "")
        applying.apply_edit(plan, edit, self.planner, revision=plan.revision, reason="Agreed by phone" * (to % 2))

    @step(date=dates, remedy=st.sampled_from(["all", "all", *map(str, REMEDIES)]))
    def repair(self, date, remedy):
        plan = editable(date)
        if remedy == "all":
            return applying.mend(plan, self.planner)
        applying.apply_edit(plan, Edit(remedy), self.planner, revision=plan.revision)

    @step(date=dates, confirmed=st.booleans())
    def publish(self, date, confirmed):
        self._publish(editable(date), confirmed)

    @step(which=numbers, confirmed=st.booleans())
    def publish_any_draft(self, which, confirmed):
        self._publish(pick(Plan.objects.filter(status="draft").order_by("-pk"), which), confirmed)

    @step(date=dates)
    def repair_and_publish(self, date):
        self._publish(applying.mend(editable(date), self.planner), confirmed=False)

    @step(which=numbers, what=st.sampled_from(["cancel", "time", "aid"]), to=numbers)
    def change_repair_and_publish(self, which, what, to):
        """What a planner does most often. Other findings stay as they are."""
        self._change(which, what, to)
        plan = editable(DAYS[0])
        with suppress(InputError):  # a cancellation is repaired already
            applying.apply_edit(plan, Edit("repair"), self.planner, revision=plan.revision)
        self._publish(editable(DAYS[0]), confirmed=True)

    def _publish(self, draft, confirmed):
        date = draft.service_day
        before = self.days.get(date)
        publish(draft, self.planner, despite_drift=confirmed)
        self.rejected[date] &= set(published_routes(date).values_list("subcontractor__code", "code"))
        if confirmed:
            return
        after = Day(Plan.objects.published().get(service_day=date), self.rejected[date])
        for key in before.bookings if before else ():
            had_a_route = any(not before.is_rejected(route) for route, _, _ in before.rides.get(key, []))
            assert not had_a_route or before.trouble(key) or after.rides[key] or key in after.unsure, (
                f"booking {key} lost its route unconfirmed"
            )
        for key in list(after.rides):
            assert after.trouble(key) != "is in a route that cannot be driven", f"booking {key}, unconfirmed"

    # Subcontractors and roads

    @step(date=dates, which=numbers)
    def accept(self, date, which):
        route = pick(published_routes(date), which)
        answers.accept(route, self.users[route.subcontractor.code])
        self.rejected[date].discard((route.subcontractor.code, route.code))

    @step(date=dates, which=numbers)
    def reject(self, date, which):
        route = pick(published_routes(date), which)
        answers.reject(route, self.users[route.subcontractor.code], "No driver")
        self.rejected[date].add((route.subcontractor.code, route.code))

    @step(date=dates, code=firms)
    def take_out_or_put_back(self, date, code):
        if not DayOut.objects.filter(date=date, subcontractor__code=code).delete()[0]:
            take_out(Subcontractor.objects.get(code=code), date)

    @step(code=firms, how=st.sampled_from(["no vans", "move", "delete", "as at first"]))
    def change_a_base(self, code, how):
        base = Base.objects.filter(subcontractor__code=code)
        if how == "as at first":
            store_fleet(FLEET)
        elif how == "delete":
            base.delete()
        else:
            base.update(**{"vehicles": ["car"]} if how == "no vans" else PLACES[-1].point._asdict())

    @step(trip=st.sampled_from([(0, 1), (1, 2), (0, 3)]))
    def close_or_reopen_a_road(self, trip):
        if closure := Closure.objects.first():
            return conditions.lift_closure(closure, self.planner)
        (shape,) = default_map().shapes([PLACES[end].point for end in trip])
        halfway = conditions.Pick(*shape[len(shape) // 2])
        conditions.add_closure(Closure(starts_at=timezone.now()), [halfway], default_map(), self.planner)

    # The road

    @step(
        which=numbers,
        stops=st.integers(1, 6),
        how=st.sampled_from(["done", "no_show", "reversed", "twice"]),
        late=st.sampled_from([0, 0, 25]),
    )
    def report(self, which, stops, how, late):
        """The first stops of a route of any version. A time that is still to come must be held."""
        left = Route.objects.filter(first_version__gt=0, starts_at__lte=self.now).select_related("plan")
        route, reports = pick(left.order_by("-first_version", "code"), which), []
        for stop in route.stops.select_related("order")[: 1 + stops]:
            time, outcome = stop.time + dt.timedelta(minutes=late), "no_show" if how == "no_show" else "done"
            reports.append(
                Report(route.code, stop.kind, stop.order.reference if stop.order else "", time, time, outcome)
            )
        reports = {"reversed": reports[::-1], "twice": reports * 2}.get(how, reports)
        date = route.plan.service_day
        receipts = record(date, reports, source="api", firm=route.subcontractor)
        kept = set(Event.objects.filter(service_day=date, route_code=route.code).values_list("kind", "arrived"))
        for one, receipt in zip(reports, receipts, strict=True):
            assert (one.kind, one.arrived) in kept, f"a report was lost: {receipt}"
            assert receipt.state != "applied" or one.arrived <= self.now + CLOCKS_DIFFER

    # Deliveries, backups and the clock

    @step(code=firms, state=st.sampled_from([REFUSING, LOSING_ANSWERS]))
    def fail_deliveries(self, code, state):
        self.software[code].state = state

    @step(which=numbers)
    def resend(self, which):
        send_again(pick(Delivery.objects.all(), which))

    @step()
    def let_deliveries_work(self):
        for software in self.software.values():
            software.state = WORKING
        for date in DAYS:
            send_failing_again(date)
        send_due()
        assert not Delivery.objects.filter(state="waiting").exists()

    @precondition(lambda self: not self.is_restored)  # once is enough, as it takes as long as ten other steps
    @step()
    def back_up_or_restore(self):
        file = settings.HOME / "backup.zip"
        if self.backed_up_at is None:
            write_backup(file)
            self.backed_up_at, self.statements_backed_up = self.now, copy(self.statements)
            return
        restore_backup(file, replace=True)
        # What was published after the backup is gone, and a day that has closed since is not sent again.
        self.statements, self.is_restored = self.statements_backed_up, True
        self.rejected = {date: rejected_in_database(date) for date in DAYS}
        self.out_of_reach |= {date for date in DAYS if self.now >= closing_of(date)}

    @step(minutes=st.sampled_from([3, 20, 40, 60, 180, 640, 900, 2300]))
    def let_time_pass(self, minutes):
        self.now += dt.timedelta(minutes=minutes)
        self.written.add("clock")
