"""The building blocks of every page, and how numbers and times are written."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django import template
from django.utils.formats import date_format, number_format
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext
from lucide.templatetags.lucide import lucide

from planning import messages
from planning.menu import menu_for
from planning.models import Plan
from routing.model.place import Location

register = template.Library()

NOTHING = "–"
TONES = {
    "success": ("published", "accepted", "done", "found"),
    "info": ("running", "queued", "open"),
    "warning": ("draft", "approximate", "review"),
    "danger": ("rejected", "failed", "not_found"),
}
TONE_OF = {state: tone for tone, states in TONES.items() for state in states}


@register.simple_block_tag
def capture(content: str) -> SafeString:
    """`{% capture as name %}...{% endcapture %}` keeps rendered, and so escaped, text for use in several places."""
    return mark_safe(content.strip())


@register.simple_tag
def icon(name: str, size: int = 16) -> str:
    return lucide(name, size=size, **{"class": "icon", "aria-hidden": "true"})


@register.simple_tag
def badge(label: str, tone: str = "") -> SafeString:
    """`tone` is success, info, warning or danger, or a state such as `accepted` that has one of those."""
    return format_html(
        '<span class="tag tag-{}">{}</span>', tone if tone in TONES else TONE_OF.get(tone, "plain"), label
    )


@register.inclusion_tag("partials/stat.html")
def stat(label: str, value: Any, unit: str = "", note: str = "") -> dict[str, Any]:
    return {"label": label, "value": value, "unit": unit, "note": note}


@register.simple_block_tag
def empty(content: str, title: str, symbol: str = "inbox") -> SafeString:
    markup = '<div class="empty">{}<p class="empty-title">{}</p><div>{}</div></div>'
    return format_html(markup, icon(symbol, 32), title, content)


@register.inclusion_tag("partials/menu.html", takes_context=True)
def main_menu(context: template.RequestContext) -> dict[str, Any]:
    items, path = menu_for(context.request.user), context.request.path
    current = max((item for item in items if item.match(path)), key=lambda item: item.match(path), default=None)
    return {"items": items, "current": current}


@register.filter
def number(value: Any, decimals: int = 0) -> str:
    if value is None or value == "":
        return NOTHING
    return number_format(round(value, decimals) + 0, decimals, force_grouping=True)  # + 0 turns -0.0 into 0.0


@register.filter
def km(metres: Any, decimals: int = 0) -> str:
    return number(metres and metres / 1000, decimals)


@register.filter
def hours(seconds: Any, decimals: int = 0) -> str:
    return number(seconds and seconds / 3600, decimals)


@register.filter
def percent(part: Any, decimals: int = 0) -> str:
    return NOTHING if part is None or part == "" else f"{number(100 * part, decimals)}%"


@register.filter
def euro(cents: Any, decimals: int = 2) -> str:
    return NOTHING if cents is None or cents == "" else f"€\N{NO-BREAK SPACE}{number(Decimal(cents) / 100, decimals)}"


@register.filter
def duration(seconds: float) -> str:
    whole_hours, minutes = divmod(round(seconds / 60), 60)
    if whole_hours:
        return gettext("%(hours)d h %(minutes)02d") % {"hours": whole_hours, "minutes": minutes}
    return gettext("%(minutes)d min") % {"minutes": minutes}


@register.filter
def clock(moment: dt.datetime, plan: Plan) -> str:
    """On the plan's own clock, with +1 after midnight."""
    local = moment.astimezone(plan.rules.zone)
    days = (local.date() - plan.service_day).days
    return f"{local:%H:%M}\N{NO-BREAK SPACE}{days:+d}" if days else f"{local:%H:%M}"


@register.filter
def day(date: dt.date) -> str:
    return date_format(date, "D j M Y")


@register.filter
def address(location: Location) -> str:
    town = " ".join(part for part in (location.postcode, location.place) if part)
    if written := ", ".join(part for part in (location.address, town) if part):
        return written
    return f"{location.point.lat:.5f}, {location.point.lon:.5f}" if location.point else NOTHING


@register.filter
def translated(message: str) -> str:
    return messages.translate(message)
