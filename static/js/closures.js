// Picking roads on the map. The form keeps the clicks, and the server finds the roads again on saving.

const REACH_PX = 12;
const FOUND_ROAD_REACH_PX = 40; // no other road can be meant
const COUNTRY_ZOOM = 9;
const TYPING_MS = 200;
const form = document.getElementById("closure");
const [search, between, found, refusal] = ["road-search", "between", "found-roads", "no-road"].map((id) => document.getElementById(id));
const picked = new Map(); // by the shape of what was picked
let map;
let road = ""; // the number or name that was looked up; clicks then take only that road
let firstClick = null; // of two

const features = (listed) => ({ type: "FeatureCollection", features: listed });
const pin = (coordinates) => ({ type: "Feature", properties: { kind: "site" }, geometry: { type: "Point", coordinates } });
const ask = async (url, query) => (await fetch(`${url}?${new URLSearchParams(query)}`)).json();

// A short stretch does not show from far out.
function pinOn({ geometry }) {
  const [corners] = geometry.coordinates;
  return pin(corners[corners.length >> 1]);
}

async function stretchesUnder(pick) {
  const answer = await ask(form.dataset.stretchUrl, pick);
  refusal.textContent = answer.refusal ?? "";
  refusal.hidden = !answer.refusal;
  return answer.features;
}

async function toggle(pick) {
  const stretches = await stretchesUnder(pick);
  if (!stretches.length) return false;
  const key = stretches.flatMap(({ geometry }) => geometry.coordinates.map(String)).sort().join();
  if (!picked.delete(key)) picked.set(key, { pick, stretches });
  showPicked();
  return true;
}

function showPicked() {
  const chosen = [...picked.values()];
  form.elements.picks.value = JSON.stringify(chosen.map(({ pick }) => pick));
  map.show("picked", features(chosen.flatMap(({ stretches }) => [...stretches, pinOn(stretches[0])])));
  const tags = [...picked].map(([key, { stretches }]) => {
    const tag = textElement("li", stretches[0].properties.title, "tag tag-info");
    const drop = tag.appendChild(Object.assign(textElement("button", "", "btn-close"), { type: "button", ariaLabel: form.dataset.remove }));
    drop.addEventListener("click", () => picked.delete(key) && showPicked());
    return tag;
  });
  document.getElementById("picked").replaceChildren(...tags);
}

function holdFirstClick(click) {
  firstClick = click;
  map.show("first", features(click ? [pin([click.lon, click.lat])] : []));
  document.getElementById("second-click").hidden = !click;
}

async function pickAt(lat, lon) {
  const { leaflet } = map;
  const beside = leaflet.containerPointToLatLng(leaflet.latLngToContainerPoint([lat, lon]).add([road ? FOUND_ROAD_REACH_PX : REACH_PX, 0]));
  const click = { lat, lon, reach_m: Math.max(1, Math.round(beside.distanceTo([lat, lon]))), zoom: Math.round(leaflet.getZoom()), road };
  if (!between.checked) return toggle(click);
  if (!firstClick) {
    holdFirstClick(click); // at once, since the second click may come before the answer
    if (!(await stretchesUnder(click)).length) holdFirstClick(null);
    return;
  }
  const both = { ...firstClick, to_lat: lat, to_lon: lon, reach_m: Math.max(firstClick.reach_m, click.reach_m) };
  if (await toggle(both)) holdFirstClick(null);
}

function showRoad(feature) {
  road = feature?.properties.road ?? "";
  holdFirstClick(null);
  found.replaceChildren();
  if (!feature) return map.clear("found");
  search.value = feature.properties.title;
  between.checked = true;
  const layer = map.show("found", feature).bringToBack();
  map.leaflet.fitBounds(layer.getBounds(), { padding: [30, 30], maxZoom: 16, animate: false });
}

async function findRoads(takeFirst) {
  const query = search.value.trim();
  const { roads } = query ? await ask(form.dataset.findUrl, { q: query }) : { roads: [] };
  if (query !== search.value.trim()) return;
  const take = async (number) => showRoad(await ask(form.dataset.findUrl, { q: query, number }));
  if (takeFirst && roads.length) return take(0);
  const buttons = roads.map((title, number) => {
    const button = Object.assign(textElement("button", title, "list-group-item list-group-item-action typed"), { type: "button" });
    button.addEventListener("click", () => take(number));
    return button;
  });
  found.replaceChildren(...(query && !roads.length ? [textElement("p", form.dataset.noneFound, "muted")] : buttons));
}

document.addEventListener("map:ready", async ({ target }) => {
  map = target.valysMap;
  if (map.leaflet.getZoom() > COUNTRY_ZOOM) map.leaflet.setZoom(COUNTRY_ZOOM, { animate: false });
  target.addEventListener("map:click", ({ detail }) => pickAt(detail.lat, detail.lon));
  document.getElementById("pick-middle").addEventListener("click", () => {
    const { lat, lng } = map.leaflet.getCenter();
    pickAt(lat, lng);
  });
  between.addEventListener("change", () => holdFirstClick(null));
  let typing;
  search.addEventListener("input", () => {
    showRoad(null);
    clearTimeout(typing);
    typing = setTimeout(findRoads, TYPING_MS);
  });
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    clearTimeout(typing);
    if (!road) findRoads(true);
  });
  for (const pick of JSON.parse(form.elements.picks.value || "null") ?? []) await toggle(pick);
});
