"""Each subcontractor's share of a day's work."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from planning.models import Availability, DayOut, Figures, Plan, ShareSettings, Subcontractor
from planning.prepared import Prepared
from planning.services.fleet.chargers import chargers_in_use
from planning.services.fleet.storage import stored_fleet
from routing.errors import InputError, Message, Problem
from routing.model.fleet import Fleet
from routing.model.plan import Mode

ROUNDING = 1e-9

_firms = Prepared(lambda codes: Subcontractor.objects.filter(code__in=codes))
_out = Prepared(lambda date: DayOut.objects.filter(date=date).values_list("subcontractor__code", flat=True))
_plan_ids = Prepared(lambda first, before: _published_between(first, before).values_list("pk"))


class Source(models.TextChoices):
    STARTING = "starting", _("Starting share")
    HISTORY = "history", _("History")
    FIXED = "fixed", _("Fixed")
    OUT = "out", _("Out for the day")


@dataclass(frozen=True)
class Share:
    subcontractor: Subcontractor
    share: float
    source: Source
    area_paid_m: int  # picked up in its area within the horizon


def fleet_for(date: dt.date) -> Fleet:
    """The fleet to plan that service day with."""
    fleet = stored_fleet()
    rows = {row.subcontractor.code: row for row in _shares(fleet, date)}
    if not rows:
        raise InputError(Message("There is no subcontractor with a base. Add or import one first."))
    if not any(row.share for row in rows.values()):
        raise InputError(Message("No subcontractor has a share on {date}: each is out or at zero.", date=str(date)))
    firms = (
        replace(firm, share=rows[firm.code].share, available=rows[firm.code].source != Source.OUT)
        for firm in fleet.subcontractors
    )
    stated = Availability.limits_on(date)
    bases = (replace(base, vehicle_limits={**base.vehicle_limits, **stated.get(base.id, {})}) for base in fleet.bases)
    return replace(fleet, bases=tuple(bases), subcontractors=tuple(firms), chargers=chargers_in_use())


def shares_on(date: dt.date) -> list[Share]:
    """They add up to 1, unless all are zero."""
    return _shares(stored_fleet(), date)


def usual_shares(date: dt.date) -> dict[str, float]:
    """By code, as they would be with nobody out."""
    return {row.subcontractor.code: row.share for row in _shares(stored_fleet(), date, with_days_out=False)}


def history_of(date: dt.date) -> models.QuerySet[Plan]:
    """The published plans within the horizon before a day."""
    return _published_between(date - dt.timedelta(days=ShareSettings.current().horizon_days), date)


def history_weight(date: dt.date) -> float:
    """How far history has taken over from the starting shares. One day says little about a subcontractor's area."""
    days = ShareSettings.current().horizon_days
    return len(_plan_ids(date - dt.timedelta(days), date)) / days


@transaction.atomic
def fix_share(firm: Subcontractor, share: float | None) -> None:
    """Give a firm a fixed part of the national total, or with None let history decide again."""
    firms = Subcontractor.objects.select_for_update().filter(active=True)
    others = [other.share_override for other in firms if other != firm]
    room = 1 - sum(filter(None, others))
    if share is not None and not share <= room + ROUNDING:
        cause = Message("fixed shares would add up to over 100%; at most {room}% is left", room=f"{100 * room:.2f}")
        raise InputError(Problem(cause, column="share_override"))
    if share == 0 and all(other == 0 for other in others):
        raise InputError(Problem(Message("all shares would be zero"), column="share_override"))
    firm.share_override = share
    firm.save(update_fields=["share_override"])


@transaction.atomic
def take_out(firm: Subcontractor, date: dt.date, reason: str = "") -> DayOut:
    """Runs that start from now on give the firm no routes on that day. Plans that exist stay as they are."""
    day_out, _ = DayOut.objects.update_or_create(subcontractor=firm, date=date, defaults={"reason": reason})
    if not any(row.share for row in shares_on(date)):
        raise InputError(Problem(Message("no subcontractor would be left on that day"), column="date"))
    return day_out


def _shares(fleet: Fleet, date: dt.date, *, with_days_out: bool = True) -> list[Share]:
    firms = _firms([firm.code for firm in fleet.subcontractors])
    out = set(_out(date) if with_days_out else ())
    demand = _paid_m_by_area(fleet, date)
    starting = _scaled({firm.code: firm.share for firm in firms}, 1)

    # A firm with no history yet keeps its starting share: at zero it would hardly get a route.
    waiting = {firm.code: starting[firm.code] for firm in firms if not demand[firm.code]}
    left = 1 - sum(waiting.values())
    earned = waiting | _scaled(
        {code: demand[code] for code in starting.keys() - waiting}, left if left > ROUNDING else 1
    )
    weight = history_weight(date) if any(starting.values()) else 1
    earned = {code: weight * earned[code] + (1 - weight) * starting[code] for code in earned}

    fixed = {firm.code: firm.share_override for firm in firms if firm.share_override is not None}
    free = _scaled({code: earned[code] for code in earned.keys() - fixed}, max(0, 1 - sum(fixed.values())))
    shares = _scaled(free | fixed | dict.fromkeys(out & starting.keys(), 0), 1)

    sources = dict.fromkeys(waiting, Source.STARTING) | dict.fromkeys(fixed, Source.FIXED)
    sources |= dict.fromkeys(out, Source.OUT)
    return [Share(firm, shares[firm.code], sources.get(firm.code, Source.HISTORY), demand[firm.code]) for firm in firms]


def _scaled(parts: Mapping[str, float], total: float) -> dict[str, float]:
    whole = math.fsum(parts.values())  # the same in any order
    return {code: part / whole * total if whole else 0.0 for code, part in parts.items()}


def _paid_m_by_area(fleet: Fleet, date: dt.date) -> Counter[str]:
    """By today's areas, so that a postcode takes its history along to another firm."""
    owners = {postcode: base.subcontractor for base in fleet.bases for postcode in base.postcodes}
    paid_m: Counter[str] = Counter()
    for demand in filter(None, _demands(date - dt.timedelta(ShareSettings.current().horizon_days), date)):
        paid_m.update(demand["firms"])
        for postcode, metres in demand["postcodes"].items():
            paid_m[owners.get(postcode, "")] += metres
    return paid_m


def _published_between(first: dt.date, before: dt.date) -> models.QuerySet[Plan]:
    return Plan.objects.published().filter(service_day__gte=first, service_day__lt=before)


@Prepared
def _demands(first: dt.date, before: dt.date) -> models.QuerySet[Figures, Any]:
    days = Figures.objects.filter(plan__in=_published_between(first, before), mode=Mode.OPTIMISED.value)
    return days.filter(subcontractor=None).values_list("demand", flat=True)
