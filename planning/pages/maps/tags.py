from urllib.parse import urlencode

from django import template
from django.urls import reverse

from planning.services.roads.maps import default_map_name
from routing.roads.store import BUILT_IN, list_maps

register = template.Library()


@register.simple_tag(takes_context=True)
def road_tiles(context: template.Context) -> str:
    """Those of the page's plan, or else of the default map. The built-in map has none: the background is its roads."""
    plan = getattr(context.get("route"), "plan", None) or context.get("plan")
    stamps = {stamp.name: stamp for stamp in list_maps()}
    stamp = stamps.get(getattr(plan, "map_name", "")) or stamps.get(default_map_name())
    if stamp is None or stamp.name == BUILT_IN:
        return ""
    return f"{reverse('road-tile')}?{urlencode({'map': stamp.name, 'version': stamp.version})}"
