from django import template

from planning.pages.site.live import stamp

register = template.Library()


@register.inclusion_tag("live.html")
def keep_live() -> dict[str, str]:
    return {"stamp": stamp()}
