import datetime as dt
from typing import Any

from django import template
from django.utils import timezone

from planning.models import Cutoff, Plan
from planning.services.plans.findings.unanswered import awaited_answers

register = template.Library()

CUTOFF_NEWS_FOR = dt.timedelta(hours=12)


@register.inclusion_tag("days/cutoff_notice.html")
def cutoff_notice() -> dict[str, Any]:
    """Until a planner has published that day."""
    recent = Cutoff.objects.filter(at__gt=timezone.now() - CUTOFF_NEWS_FOR).select_related("run__plan").first()
    if recent is None:
        return {}
    dealt_with = Plan.objects.filter(service_day=recent.service_day, published_at__gt=recent.at).exists()
    return {} if dealt_with else {"cutoff": recent}


register.filter("awaited_answers", awaited_answers)
