// Picking stretches of road on the map. The form keeps the clicks, and the server finds the roads again on saving.

const REACH_PX = 12;
const COUNTRY_ZOOM = 9;
const form = document.getElementById("closure");
const picked = new Map(); // by the stretch's shape

async function toggle(map, pick) {
  const response = await fetch(`${form.dataset.stretchUrl}?${new URLSearchParams(pick)}`);
  const [feature] = response.ok ? (await response.json()).features : [];
  document.getElementById("no-road").hidden = Boolean(feature);
  if (!feature) return;
  const key = feature.geometry.coordinates.map(String).sort().join();
  if (!picked.delete(key)) picked.set(key, { pick, feature });
  const chosen = [...picked.values()];
  form.elements.picks.value = JSON.stringify(chosen.map((one) => one.pick));
  map.show("picked", { type: "FeatureCollection", features: chosen.flatMap(({ feature }) => [feature, pinOn(feature)]) });
  const tags = chosen.map(({ feature }) => textElement("li", feature.properties.title, "tag tag-info"));
  document.getElementById("picked").replaceChildren(...tags);
}

// A short stretch does not show from far out.
function pinOn({ geometry }) {
  const [corners] = geometry.coordinates;
  return { type: "Feature", properties: { kind: "site" }, geometry: { type: "Point", coordinates: corners[corners.length >> 1] } };
}

function pickAt(map, lat, lon) {
  const { leaflet } = map;
  const beside = leaflet.containerPointToLatLng(leaflet.latLngToContainerPoint([lat, lon]).add([REACH_PX, 0]));
  return toggle(map, { lat, lon, reach_m: Math.max(1, Math.round(beside.distanceTo([lat, lon]))) });
}

document.addEventListener("map:ready", async ({ target }) => {
  const map = target.valysMap;
  if (map.leaflet.getZoom() > COUNTRY_ZOOM) map.leaflet.setZoom(COUNTRY_ZOOM, { animate: false });
  target.addEventListener("map:click", ({ detail }) => pickAt(map, detail.lat, detail.lon));
  document.getElementById("pick-middle").addEventListener("click", () => {
    const { lat, lng } = map.leaflet.getCenter();
    pickAt(map, lat, lng);
  });
  for (const pick of JSON.parse(form.elements.picks.value || "null") ?? []) await toggle(map, pick);
});
