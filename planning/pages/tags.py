"""The building blocks of every page."""

from functools import cache
from typing import Any

import segno
from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from lucide.templatetags.lucide import lucide

from planning import messages
from planning.pages.changes import changes_in
from planning.pages.menu import menu_for
from planning.services.plans.closing import is_closed
from planning.wording import (
    address,
    clock,
    day,
    duration,
    euro,
    hours,
    is_notable,
    is_notably_long,
    km,
    number,
    percent,
    price,
    traffic_name,
)

register = template.Library()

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
@cache
def icon(name: str, size: int = 16) -> str:
    return lucide(name, size=size, **{"class": "icon", "aria-hidden": "true"})


@register.simple_tag
def badge(label: str, tone: str = "") -> SafeString:
    """`tone` is success, info, warning or danger, or a state such as `accepted` that has one of those."""
    return format_html(
        '<span class="tag tag-{}">{}</span>', tone if tone in TONES else TONE_OF.get(tone, "plain"), label
    )


@register.filter
def qr_code(text: str) -> str:
    """The address of an image."""
    return segno.make(text).svg_data_uri(scale=4, light="white")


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


for _filter in (
    address,
    clock,
    day,
    duration,
    euro,
    hours,
    is_notable,
    is_notably_long,
    km,
    number,
    percent,
    price,
    traffic_name,
):
    register.filter(_filter.__name__, _filter)
register.filter("is_closed", is_closed)
register.filter("changes_in", changes_in)
register.filter("translated", messages.translate)
