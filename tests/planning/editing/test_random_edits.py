"""Random edits, undos and publications, from a seed. The result is held against rules of the tests' own."""

import random
from collections import Counter
from dataclasses import replace

from planning.models import Booking, HistoryEntry, Plan
from planning.services.bookings.saving import save_booking
from planning.services.editing import applying
from planning.services.editing.drafts import newest_of
from planning.services.editing.proposals import Edit, EditKind
from planning.services.plans.loading import load_plan
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from routing.demo.days import made_up_day
from routing.errors import InputError
from tests.factories import DAY, make_user
from tests.rule_check import broken_rules

STEPS = 45


class Planner:
    def __init__(self, plan, seed):
        self.first, self.chance, self.user = plan, random.Random(seed), make_user("planner")
        self.to_book = [replace(ride, id=f"L{n}") for n, ride in enumerate(made_up_day(DAY, STEPS, seed + 100))]
        self.undoable, self.published = [], {plan.pk: load_plan(plan)}

    @property
    def plan(self):
        return newest_of(Plan.objects.get(pk=self.first.pk))

    def any_booking(self):
        return self.chance.choice(Booking.objects.active().order_by("pk"))

    def any_route(self):
        return self.chance.choice(self.plan.routes.order_by("code"))

    def apply(self, *edit, **named):
        plan, before = self.plan, load_plan(self.plan)
        reason = self.chance.choice(["", f"Reason {self.chance.random()}"])
        applying.apply_edit(plan, Edit(*edit, **named), self.user, revision=plan.revision, reason=reason)
        self.undoable.append(before)

    def move(self):
        self.apply(EditKind.MOVE, self.any_booking(), self.any_route().code)

    def split(self):
        self.apply(EditKind.MOVE, self.any_booking())

    def give(self):
        self.apply(EditKind.GIVE, route=self.any_route().code, firm=self.chance.choice(["S01", "S02", "S03"]))

    def pin(self):
        plan, route = self.plan, self.any_route()
        applying.pin(plan, route.code, self.user, pinned=not route.pinned, revision=plan.revision)
        self.undoable += [load_plan(plan)] * plan.is_draft

    # Undoing one of the next three would rightly leave the plan behind the bookings, so undoing stops at them.
    def book(self):
        save_booking(Booking.from_engine(self.to_book.pop()))
        self.apply(EditKind.PLACE)
        self.undoable.clear()

    def cancel(self):
        cancel_booking(self.chance.choice(Booking.objects.active().filter(stops__in=self.plan.stops).order_by("pk")))
        self.undoable.clear()

    def retime(self):
        booking = self.chance.choice(Booking.objects.active().filter(stops__in=self.plan.stops).order_by("pk"))
        booking.time = booking.time.replace(minute=(booking.time.minute + self.chance.randint(1, 59)) % 60)
        save_booking(booking)
        self.apply(EditKind.REPAIR)
        self.undoable.clear()

    def undo(self):
        if not self.undoable:
            raise InputError("Nothing to undo")
        applying.undo(self.plan, self.user, revision=self.plan.revision)
        assert load_plan(self.plan) == self.undoable.pop()

    def publish(self):
        plan = publish(self.plan, self.user)
        self.published[plan.pk] = load_plan(plan)
        self.undoable.clear()


def test_every_booking_stays_in_one_place_and_every_rule_holds_unless_overruled_on_the_record(busy_day):
    planner, done = Planner(busy_day, seed=0), Counter()
    steps = ["move", "move", "move", "split", "give", "pin", "book", "cancel", "retime", "undo", "undo", "publish"]
    for step in planner.chance.choices(steps, k=STEPS):
        before = load_plan(planner.plan)
        try:
            getattr(planner, step)()
            done[step] += 1
        except InputError:
            assert load_plan(planner.plan) == before
        plan = load_plan(planner.plan)
        bookings = {booking.id: booking for booking in Booking.objects.active().to_engine()}
        placed = [key for route in plan.routes for key in route.bookings] + [ride.booking for ride in plan.unplanned]
        assert sorted(placed) == sorted(bookings)
        for route in plan.routes:
            if any(broken_rules(route, bookings, plan)):
                entries = HistoryEntry.objects.filter(reason__in=route.overruled.splitlines(), undone=False)
                assert any(told.startswith(f"{route.id}: ") for entry in entries for told in entry.violations)
    assert {pk: load_plan(Plan.objects.get(pk=pk)) for pk in planner.published} == planner.published
    assert done["move"] and done["undo"] and done["publish"] and HistoryEntry.objects.exclude(reason="").exists()
