from typing import Any

from django import template

from planning.models import RuleSet

register = template.Library()


@register.inclusion_tag("rules/news.html")
def rule_set_news() -> dict[str, Any]:
    return {"news": RuleSet.objects.filter(is_news=True).first()}
