"""The parts that editing and versions add to other pages."""

import datetime as dt
from collections.abc import Callable
from typing import Any

from django import template
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from planning.models import Acceptance, Booking, Cutoff, Plan, PlanStatus, User
from planning.services.crisis import cost_against_normal
from planning.services.editing.applying import last_edit
from planning.services.editing.bench import Bench
from planning.services.editing.drafts import improving, newest_of, plan_to_edit
from planning.services.editing.lateness import hindered_periods
from planning.services.versions import changes_since, described
from planning.wording import duration, euro, hours, km, number

register = template.Library()

CUTOFF_NEWS_FOR = dt.timedelta(hours=12)


@register.inclusion_tag("changes/plan_notices.html", takes_context=True)
def plan_notices(context: template.Context, plan: Plan) -> dict[str, Any]:
    if plan.status == PlanStatus.SUPERSEDED:
        return {}
    shown = {"plan": plan, "csrf_token": context.get("csrf_token"), "cost": cost_against_normal(plan)}
    if (newest := newest_of(plan)) != plan:
        return shown | {"newest": newest}
    bench = Bench(plan)
    return shown | {
        "run": improving(plan),
        "last_edit": last_edit(plan),
        "goes_on": plan.is_draft and plan.parent_id,
        "new": bench.waiting().exclude(unplanned__plan=plan).count(),
        "stale": len(bench.stale),
        "rejected": plan.routes.filter(acceptance=Acceptance.REJECTED).order_by("starts_at")[:10],
        "hindered": bool(hindered_periods(bench)),
    }


@register.inclusion_tag("changes/booking_notices.html")
def booking_notices(booking: Booking) -> dict[str, Any]:
    if (plan := plan_to_edit(booking.service_day)) is None:
        return {}
    bench = Bench(plan)
    route = bench.route_of(booking)
    return {"plan": plan, "booking": booking, "route": route, "stale": route and route.code in bench.stale}


@register.inclusion_tag("changes/firm_latest.html")
def firm_latest(user: User, date: dt.date) -> dict[str, Any]:
    """The last version that changed something for this firm."""
    current = Plan.objects.visible_to(user).filter(service_day=date).first()
    shown = {"date": date, "seen": current.version if current else 0}
    versions = Plan.objects.filter(service_day=date, version__gt=1).order_by("-version")
    for plan in versions if current else ():
        if changes := changes_since(plan, (plan.version or 1) - 1, user.subcontractor):
            return shown | {"plan": plan, "changes": described(changes), "is_current": plan == current}
    return shown


@register.inclusion_tag("changes/cutoff_notice.html")
def cutoff_notice() -> dict[str, Any]:
    """Until a planner has published that day."""
    recent = Cutoff.objects.filter(at__gt=timezone.now() - CUTOFF_NEWS_FOR).select_related("run__plan").first()
    if recent is None:
        return {}
    dealt_with = Plan.objects.filter(service_day=recent.service_day, published_at__gt=recent.at).exists()
    return {} if dealt_with else {"cutoff": recent}


def _signed(write: Callable[[float], str], least: float) -> Callable[[float], str]:
    return lambda value: ("" if abs(value) < least else "+" if value > 0 else "−") + write(abs(value))


register.filter("added_time", _signed(duration, 30))
register.filter("added_euro", _signed(euro, 1))
register.filter("added_whole_euro", _signed(lambda cents: euro(cents, 0), 50))
register.filter("added_hours", _signed(hours, 1800))
register.filter("added_km", _signed(km, 500))
register.filter("added", _signed(number, 1))
register.filter("moment", parse_datetime)
