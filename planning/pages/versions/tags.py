import datetime as dt
from typing import Any

from django import template
from django.utils.dateparse import parse_datetime

from planning.models import Plan, User
from planning.services.plans.versions import changes_since, described

register = template.Library()


@register.inclusion_tag("versions/firm_latest.html")
def firm_latest(user: User, date: dt.date) -> dict[str, Any]:
    """The last version that changed something for this firm."""
    current = Plan.objects.visible_to(user).filter(service_day=date).first()
    shown = {"date": date, "seen": current.version if current else 0}
    versions = Plan.objects.filter(service_day=date, version__gt=1).order_by("-version")
    for plan in versions if current else ():
        if changes := changes_since(plan, (plan.version or 1) - 1, user.subcontractor):
            return shown | {"plan": plan, "changes": described(changes), "is_current": plan == current}
    return shown


register.filter("moment", parse_datetime)
