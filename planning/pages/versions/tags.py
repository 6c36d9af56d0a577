import datetime as dt
from typing import Any

from django import template
from django.utils.dateparse import parse_datetime

from planning.models import Plan, User
from planning.services.plans.versions import changes_by_version, described

register = template.Library()


@register.inclusion_tag("versions/firm_latest.html")
def firm_latest(user: User, date: dt.date) -> dict[str, Any]:
    """The last version that changed something for this firm."""
    current = Plan.objects.visible_to(user).filter(service_day=date).first()
    shown = {"date": date, "seen": current.version if current else 0}
    for plan, changes in changes_by_version(date, user.subcontractor) if user.subcontractor else ():
        if changes:
            return shown | {"plan": plan, "changes": described(changes)}
    return shown


register.filter("moment", parse_datetime)
