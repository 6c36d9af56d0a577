"""How numbers, times and places are written. Templates have each of these as a filter."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django.utils.formats import date_format, number_format
from django.utils.translation import get_language, gettext

from planning.models import Plan
from routing.model.place import Location
from routing.model.traffic import STANDARD_TRAFFIC, Traffic

NOTHING = "–"
NOTABLE_RISK = 0.1  # from which a ride is pointed out as likely to be late
NOTABLE_LONG_RISK = 0.25  # and as likely to pass its ride limit, which matters less and is more common


def number(value: Any, decimals: int = 0) -> str:
    if value is None or value == "":
        return NOTHING
    return number_format(round(value, decimals) + 0, decimals, force_grouping=True)  # + 0 turns -0.0 into 0.0


def km(metres: Any, decimals: int = 0) -> str:
    return number(metres and metres / 1000, decimals)


def hours(seconds: Any, decimals: int = 0) -> str:
    return number(seconds and seconds / 3600, decimals)


def percent(part: Any, decimals: int = 0) -> str:
    return NOTHING if part is None or part == "" else f"{number(100 * part, decimals)}%"


def is_notable(risk: Any) -> bool:
    return (risk or 0) >= NOTABLE_RISK


def is_notably_long(risk: Any) -> bool:
    return (risk or 0) >= NOTABLE_LONG_RISK


def euro(cents: Any, decimals: int = 2) -> str:
    return NOTHING if cents is None or cents == "" else f"€\N{NO-BREAK SPACE}{number(Decimal(cents) / 100, decimals)}"


def price(euros: float) -> str:
    """Of a km. A third decimal shows only where it counts: 1.500 reads as fifteen hundred."""
    return number(euros, 2 if round(euros, 3) == round(euros, 2) else 3)


def duration(seconds: float) -> str:
    if seconds <= -30:
        return f"−{duration(-seconds)}"
    whole_hours, minutes = divmod(round(seconds / 60), 60)
    if whole_hours:
        return gettext("%(hours)d h %(minutes)02d") % {"hours": whole_hours, "minutes": minutes}
    return gettext("%(minutes)d min") % {"minutes": minutes}


def clock(moment: dt.datetime, plan: Plan) -> str:
    """On the plan's own clock, with +1 after midnight."""
    local = moment.astimezone(plan.rules.zone)
    days = (local.date() - plan.service_day).days
    return f"{local:%H:%M}\N{NO-BREAK SPACE}{days:+d}" if days else f"{local:%H:%M}"


def day(date: dt.date) -> str:
    return date_format(date, with_own_months("D j M Y"))


def with_own_months(format: str) -> str:
    """Django's `M` gives a month a capital in every language. Dutch has none."""
    return format.replace("M", "b") if get_language() == "nl" and not format.endswith("_FORMAT") else format


def traffic_name(traffic: Traffic | None) -> str:
    if traffic is None:
        return gettext("No traffic")
    return gettext("Standard traffic (assumed)") if traffic.name == STANDARD_TRAFFIC.name else traffic.name


def address(location: Location) -> str:
    town = " ".join(part for part in (location.postcode, location.place) if part)
    if written := ", ".join(part for part in (location.address, town) if part):
        return written
    return f"{location.point.lat:.5f}, {location.point.lon:.5f}" if location.point else NOTHING
