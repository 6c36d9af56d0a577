"""The folium map that every page starts from.

It is served as a script of its own, so that pages need no inline script and browsers fetch the background once.
folium passes all text through Jinja, so it gets only shapes and numbers; users' text reaches a map as JSON.
"""

import json
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.html import escape

from routing.roads import background

COUNTRY_CENTRE = (52.15, 5.3)
OPENSTREETMAP = (
    '&copy; <a href="https://www.openstreetmap.org/copyright" rel="noreferrer">OpenStreetMap</a> contributors'
)
UNDER_THE_TILES = 150  # Leaflet's tiles are at 200, so the background shows wherever a tile does not load
LAND = {"color": "#b9cdd6", "weight": 1, "fillColor": "#fbfbf8", "fillOpacity": 1}
# A rough shape that lies under the border, so that Belgium and Germany do not look like sea.
ABROAD = [(51.0, 1.9), (51.36, 3.37), (51.27, 3.6), (51.25, 4.1), (51.45, 4.45), (52.2, 6.3), (53.15, 7.05)]
ABROAD += [(53.24, 7.22), (53.33, 7.25), (53.35, 7.0), (53.6, 7.1), (53.7, 7.5), (53.7, 8.0), (53.9, 8.7), (56, 8.2)]
ABROAD += [(56, 16), (48, 16), (48, 1.5), (50.9, 1.6)]
ROADS = {"color": "#e2ddd0", "weight": 1.5}


@cache
def base_script(language: str) -> str:
    """Defines `foliumMap(element)`, which draws the map in that element."""
    import folium  # only here, or every command would take a third of a second longer to start
    from folium.map import CustomPane

    with translation.override(language):
        plain = escape(translation.gettext("Built-in background"))
        imported = escape(translation.gettext("Imported roads and places"))
    credit = f"{background.CREDIT}. {imported}: {OPENSTREETMAP}"
    drawn = folium.Map(
        COUNTRY_CENTRE, zoom_start=7, tiles=None, prefer_canvas=True, zoom_snap=0.25, minZoom=5, maxZoom=18
    )
    CustomPane("background", z_index=UNDER_THE_TILES).add_to(drawn)
    abroad = folium.Polygon(ABROAD, stroke=False, fill_color="#eceeed", fill_opacity=1)
    abroad.options |= {"pane": "background", "interactive": False}
    abroad.add_to(drawn)
    CustomPane("corridors", z_index=UNDER_THE_TILES + 1).add_to(drawn)
    CustomPane("roads", z_index=UNDER_THE_TILES + 2).add_to(drawn)  # for an imported map's, which replace the corridors
    for shapes, style, pane in ((background.land(), LAND, "background"), (background.main_roads(), ROADS, "corridors")):
        options: dict[str, Any] = {"pane": pane, "interactive": False, "attribution": credit}
        folium.GeoJson(_styled(shapes, style), control=False, **options).add_to(drawn)
    folium.FeatureGroup(plain, overlay=False).add_to(drawn)
    for name, (address, tile_credit) in settings.TILE_LAYERS.items():
        # Tile servers demand a Referer, which the pages' own policy withholds.
        folium.TileLayer(address, name=name, attr=tile_credit, show=False, referrer_policy="origin").add_to(drawn)
    folium.LayerControl().add_to(drawn)
    figure: Any = drawn.get_root()
    figure.render()
    name = drawn.get_name()
    towns = [[*town["geometry"]["coordinates"], town["properties"]["name"]] for town in background.towns()["features"]]
    return (
        f'function foliumMap(element) {{\nconst ownId = element.id;\nelement.id = "{name}";\n{figure.script.render()}\n'
        f"element.id = ownId;\nreturn {{ leaflet: {name}, towns: {json.dumps(towns)} }};\n}}\n"
    )


def _styled(shapes: dict[str, Any], style: dict[str, Any]) -> dict[str, Any]:
    return shapes | {"features": [feature | {"properties": {"style": style}} for feature in shapes["features"]]}
