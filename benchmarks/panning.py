"""How long the map takes to draw its own roads after a pan. `pages` calls it, with a map of the Netherlands."""

from playwright.sync_api import Page

CITIES = {"Amsterdam": (52.37, 4.9), "Rotterdam": (51.92, 4.48), "Eindhoven": (51.44, 5.48)}
ZOOMS = (8, 9, 11, 13, 14, 16)
SECONDS_TO_DRAW = """async ([centre, zoom]) => {
  const began = performance.now();
  document.getElementById("map").valysMap.leaflet.setView(centre, zoom, { animate: false });
  do await new Promise(requestAnimationFrame);
  while (document.querySelector(".leaflet-roads-pane canvas:not(.leaflet-tile-loaded)"));
  return (performance.now() - began) / 1000;
}"""


def slowest_pan_s(page: Page) -> float:
    """Each view is new to the browser and to the server. The first at a zoom level also makes that level's index."""
    page.goto("/roads/")
    page.wait_for_selector(".leaflet-roads-pane .leaflet-tile-loaded")
    slowest_s = 0.0
    for zoom in ZOOMS:
        seconds = {city: page.evaluate(SECONDS_TO_DRAW, [centre, zoom]) for city, centre in CITIES.items()}
        print(f"Roads at zoom {zoom}:", ", ".join(f"{city} {taken:.2f} s" for city, taken in seconds.items()))
        slowest_s = max(slowest_s, *seconds.values())
    return slowest_s
