from typing import Any

from django import template

from planning.models import Approval, User
from planning.services.fleet.availability import coming
from planning.wording import NOTHING, number
from routing.review.workload import Range

register = template.Library()


@register.inclusion_tag("shares/availability_notice.html")
def availability_notice(user: User) -> dict[str, Any]:
    return {"waiting": coming(user).filter(approval=Approval.OPEN).count()}


@register.inclusion_tag("shares/range.html")
def likely(amount: Range | None) -> dict[str, Any]:
    low, middle, high = map(number, amount) if amount else (NOTHING,) * 3
    return {"likely": middle, "range": f"{low}–{high}" if low != high else ""}
