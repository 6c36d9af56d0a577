"""How long the map takes to draw its own roads after a pan, in Chromium at 1366 x 768, with nothing in its cache.

python -m benchmarks.panning http://127.0.0.1:8000 planner PASSWORD

The server must have a map of the Netherlands as its default.
"""

import argparse

from playwright.sync_api import sync_playwright

from tests.browser import find_chromium

CITIES = {"Amsterdam": (52.37, 4.9), "Rotterdam": (51.92, 4.48), "Eindhoven": (51.44, 5.48)}
ZOOMS = (8, 9, 11, 13, 14, 16)
SECONDS_TO_DRAW = """async ([centre, zoom]) => {
  const began = performance.now();
  document.getElementById("map").valysMap.leaflet.setView(centre, zoom, { animate: false });
  do await new Promise(requestAnimationFrame);
  while (document.querySelector(".leaflet-roads-pane canvas:not(.leaflet-tile-loaded)"));
  return (performance.now() - began) / 1000;
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("url", "username", "password"):
        parser.add_argument(name)
    options = parser.parse_args()
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_chromium())
        page = chromium.new_page(base_url=options.url, viewport={"width": 1366, "height": 768})
        page.goto("/accounts/login/?next=/roads/")
        page.fill("[name=username]", options.username)
        page.fill("[name=password]", options.password)
        page.keyboard.press("Enter")
        page.wait_for_selector(".leaflet-roads-pane .leaflet-tile-loaded")
        for zoom in ZOOMS:
            seconds = {city: page.evaluate(SECONDS_TO_DRAW, [centre, zoom]) for city, centre in CITIES.items()}
            print(f"zoom {zoom}:", ", ".join(f"{city} {taken:.2f} s" for city, taken in seconds.items()))


if __name__ == "__main__":
    main()
