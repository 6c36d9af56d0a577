"""Planning one day several times under other rules, to see what a choice would cost."""

import datetime as dt
from dataclasses import asdict, replace

from django.db import transaction

from planning.models import Booking, Plan, Question, Run, RunKind, User, Variant
from planning.models.booking import BookingQuerySet
from planning.services.fleet.shares import fleet_for
from planning.services.roads.conditions import on_day
from planning.services.roads.maps import default_map_name
from planning.services.runs.patience import patiently
from planning.services.runs.starting import SHORTEST_SEARCH_S, default_search_s, queue_run
from routing.errors import InputError, Message
from routing.model.battery import ELECTRIC_CAR, ELECTRIC_VAN
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.pipeline import plan_day
from routing.review.totals import plan_totals
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

TARGETS = (0, 0.9, 0.95, 0.98, 0.99)


def variants_of(rules: Rules, question: Question) -> list[Rules]:
    """The first is the one that the others are measured against."""
    if question == Question.ELECTRIC:
        mixed = [rules] if 0 < len(rules.electric) < len(rules.vehicles) else []
        return [replace(rules, electric={}), *mixed, all_electric(rules)]
    in_traffic = replace(rules, traffic=rules.traffic or STANDARD_TRAFFIC)
    return [replace(in_traffic, on_time_target=target) for target in sorted({*TARGETS, rules.on_time_target})]


def all_electric(rules: Rules) -> Rules:
    """A type that has no battery in the rules gets an assumed one: a van's if it takes a wheelchair."""
    vans = {name for name, layouts in rules.vehicles.items() if any(layout.wheelchair_places for layout in layouts)}
    assumed = {name: ELECTRIC_VAN if name in vans else ELECTRIC_CAR for name in rules.vehicles}
    return replace(rules, electric=assumed | dict(rules.electric))


def plan_to_study(date: dt.date, user: User) -> Plan | None:
    """The published plan, or else the newest draft that the user may see."""
    plans = Plan.objects.visible_to(user).filter(service_day=date)
    return plans.published().first() or plans.order_by("pk").last()


def latest_answer(date: dt.date, question: Question, user: User) -> Run | None:
    if plan_to_study(date, user) is None:
        return None
    return Run.objects.filter(service_day=date, variants__question=question).order_by("pk").last()


@transaction.atomic
def ask(date: dt.date, question: Question, user: User) -> Run:
    """Together the variants get the search time of one run. Asking twice starts one run."""
    if (plan := plan_to_study(date, user)) is None:
        raise InputError(Message("This day has no plan yet."))
    Plan.objects.select_for_update().get(pk=plan.pk)
    if (run := latest_answer(date, question, user)) and not run.is_finished:
        return run
    if not (rides := _bookings(date).count()):
        raise InputError(Message("This day's bookings are cancelled or erased, so it cannot be planned again."))
    variants = variants_of(plan.rules, question)
    run = queue_run(
        kind=RunKind.WHAT_IF,
        service_day=date,
        rule_set_name=plan.rule_set_name,
        settings=plan.settings,
        map_name=plan.map_name or default_map_name(),
        search_s=max(SHORTEST_SEARCH_S, default_search_s(rides) // len(variants)),
        created_by=user,
    )
    Variant.objects.bulk_create(Variant(run=run, question=question, settings=rules.to_dict()) for rules in variants)
    return run


def plan_variants(run: Run) -> None:
    """Each is stored as soon as it is planned, so a second attempt goes on where the first ended."""
    bookings, fleet = _bookings(run.service_day).to_engine(), fleet_for(run.service_day)
    roads, search = on_day(open_map(run.map_name), run.service_day), SearchSettings(seconds=run.search_s)
    for variant in run.variants.filter(sums__isnull=True):
        plan = plan_day(bookings, fleet, variant.rules, roads, search)
        variant.sums = asdict(plan_totals(plan, {booking.id: booking for booking in bookings}))
        patiently(variant.save)


def _bookings(date: dt.date) -> BookingQuerySet:
    return Booking.objects.active().filter(service_day=date, erased_at=None)
