// Links the list of a day's routes to the map: a row lights up its line, and a line opens its route.

document.addEventListener("map:ready", async ({ target }) => {
  await null; // a map with inline features is ready before its element has `valysMap`
  const map = target.valysMap;
  const drawn = map.layers.get("main");
  drawn.eachLayer((layer) => layer.feature.properties.id && layer.setStyle({ weight: 2, opacity: 0.55 }));
  const lines = drawn.toGeoJSON().features;
  for (const row of document.querySelectorAll("[data-route]")) {
    const line = lines.find(({ properties }) => String(properties.id) === row.dataset.route);
    if (!line) continue;
    const light = () => map.show("chosen", { ...line, properties: { kind: "loaded" } });
    row.addEventListener("mouseenter", light);
    row.addEventListener("focusin", light);
    row.addEventListener("mouseleave", () => map.clear("chosen"));
  }
});

document.addEventListener("map:select", ({ detail }) => document.querySelector(`#route-${detail.id} a`).click());
