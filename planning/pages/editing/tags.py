"""The parts that editing adds to other pages."""

from collections.abc import Callable
from typing import Any

from django import template

from planning.models import Booking, Plan, PlanStatus, Run
from planning.services.editing.applying import last_edit
from planning.services.editing.drafts import improving, newest_of, plan_to_edit
from planning.services.plans.comparing import cost_against_normal
from planning.services.plans.state import PlanState
from planning.wording import duration, euro, hours, km, number

register = template.Library()


@register.inclusion_tag("editing/plan_notices.html", takes_context=True)
def plan_notices(context: template.Context, plan: Plan) -> dict[str, Any]:
    if plan.status == PlanStatus.SUPERSEDED:
        return {}
    shown = {"plan": plan, "csrf_token": context.get("csrf_token"), "cost": cost_against_normal(plan)}
    if (newest := newest_of(plan)) != plan:
        return shown | {"newest": newest}
    shown["starved"] = Run.objects.filter(plan=plan, starved_to__isnull=False).first()
    return shown | {"run": improving(plan), "last_edit": last_edit(plan), "goes_on": plan.is_draft and plan.parent_id}


@register.inclusion_tag("bookings/notices.html")
def booking_notices(booking: Booking) -> dict[str, Any]:
    if (plan := plan_to_edit(booking.service_day)) is None:
        return {}
    state = PlanState(plan)
    route = state.route_of(booking)
    shown = {"plan": plan, "booking": booking, "route": route, "stale": route and route.code in state.stale}
    return shown | {"others_waiting": 0 if route else len(state.unplanned - {booking.pk})}


def _signed(write: Callable[[float], str], least: float) -> Callable[[float], str]:
    return lambda value: ("" if abs(value) < least else "+" if value > 0 else "−") + write(abs(value))


register.filter("added_time", _signed(duration, 30))
register.filter("added_euro", _signed(euro, 1))
register.filter("added_whole_euro", _signed(lambda cents: euro(cents, 0), 50))
register.filter("added_hours", _signed(hours, 1800))
register.filter("added_km", _signed(km, 500))
register.filter("added", _signed(number, 1))
register.filter("added_hundredths", _signed(lambda value: number(value, 2), 0.005))
