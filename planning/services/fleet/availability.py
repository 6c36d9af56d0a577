"""A subcontractor's days out and vehicles, stated ahead for a planner to approve."""

import datetime as dt
from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Approval, Availability, User
from planning.services.accounts.history import note
from planning.services.fleet.shares import take_out
from routing.errors import InputError, Message, Problem
from routing.model.booking import service_day

MOST_DAYS, FURTHEST_DAYS, MOST_WAITING, MOST_VEHICLES = 31, 366, 50, 10_000


def coming(user: User) -> QuerySet[Availability]:
    return Availability.objects.visible_to(user).filter(last__gte=_today()).select_related("subcontractor", "base")


def state(stated: Availability) -> Availability:
    """Stating the same again, while it waits, changes nothing."""
    if problems := list(_problems(stated)):
        raise InputError(problems)
    waiting = stated.subcontractor.availability.filter(approval=Approval.OPEN, last__gte=_today())
    alike = waiting.filter(first=stated.first, last=stated.last, base=stated.base)
    if same := next((one for one in alike if one.vehicle_limits == stated.vehicle_limits), None):
        return same
    if waiting.count() >= MOST_WAITING:
        raise InputError(Message("{count} requests already wait for a planner.", count=MOST_WAITING))
    stated.save()
    return stated


def withdraw(stated: Availability) -> None:
    deleted, _ = Availability.objects.filter(pk=stated.pk).exclude(approval=Approval.APPROVED).delete()
    if not deleted:
        raise Conflict(Message("This has been approved. Ask a planner to take it back."))


@transaction.atomic
def answer(stated: Availability, user: User, *, approve: bool, reason: str = "") -> None:
    """Declining what was approved takes it back. Plans stay as they are, and list the routes that no longer fit."""
    approval = Approval.APPROVED if approve else Approval.DECLINED
    unchanged = Availability.objects.filter(pk=stated.pk, approval=stated.approval)
    if not unchanged.update(approval=approval, answer=reason):
        raise Conflict(Message("Somebody else has just answered or withdrawn this."))
    was_approved, stated.approval, stated.answer = stated.approval == Approval.APPROVED, approval, reason
    dates = [date for date in stated.dates if date >= _today()]
    if stated.base is None and approve:
        for date in dates:
            take_out(stated.subcontractor, date, stated.reason)
    elif stated.base is None and was_approved:
        others = stated.subcontractor.availability.filter(approval=Approval.APPROVED, base=None)
        still_out = [date for other in others for date in other.dates]
        stated.subcontractor.days_out.filter(date__in=dates).exclude(date__in=still_out).delete()
    words = {"firm": stated.subcontractor.code, "first": str(stated.first), "last": str(stated.last)}
    if approve:
        note(user, Message("Approved the availability of {firm} from {first} to {last}", **words))
    else:
        note(user, Message("Declined the availability of {firm} from {first} to {last}", **words))


def _problems(stated: Availability) -> Iterator[Problem]:
    if not 0 <= (stated.first - _today()).days <= FURTHEST_DAYS:
        yield Problem(Message("choose a day from today until a year ahead"), column="first")
    if not 0 <= (stated.last - stated.first).days < MOST_DAYS:
        yield Problem(
            Message("choose the first day or a later one, for at most {days} days", days=MOST_DAYS), column="last"
        )
    if stated.base is None:
        if stated.vehicle_limits:
            yield Problem(Message("say at which base these vehicles are"), column="base")
        return
    if not stated.vehicle_limits:
        yield Problem(Message("Give the number of vehicles of at least one type."))
    for name in stated.vehicle_limits.keys() - set(stated.base.vehicles):
        yield Problem(Message("Base {base} has no vehicle type {vehicle}.", base=stated.base.code, vehicle=name))


def _today() -> dt.date:
    now = timezone.localtime()
    return service_day(now.date(), now.time())
