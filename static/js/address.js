// Keeps the map and the form of an address under review in step.

const choiceForm = document.getElementById("address-choice");
const { lat: latField, lon: lonField } = choiceForm.elements;
const choiceButtons = [...choiceForm.querySelectorAll("[name=choice]")];

function chosenPosition(map) {
  const choice = choiceButtons.find((button) => button.checked)?.value;
  if (choice === "pin") return [lonField, latField].map((field) => parseFloat(field.value.replace(",", ".")));
  const candidates = map.layers.get("main")?.toGeoJSON().features ?? [];
  return candidates.find(({ properties }) => properties.id === choice)?.geometry.coordinates;
}

function showChoice() {
  const map = document.getElementById("map").valysMap;
  const coordinates = chosenPosition(map);
  if (!coordinates?.every(Number.isFinite)) return map.clear("chosen");
  const pin = { type: "Feature", geometry: { type: "Point", coordinates }, properties: { kind: "chosen", label: "✓" } };
  map.show("chosen", pin).eachLayer((marker) => marker.setZIndexOffset(1000));
  map.leaflet.panInside([coordinates[1], coordinates[0]], { padding: [30, 30] });
}

function choose(value) {
  choiceButtons.find((button) => button.value === value).checked = true;
  showChoice();
}

document.addEventListener("map:ready", showChoice);
document.addEventListener("map:select", ({ detail }) => choose(detail.id));
document.addEventListener("map:click", ({ detail }) => {
  latField.value = detail.lat.toFixed(6);
  lonField.value = detail.lon.toFixed(6);
  choose("pin");
});
choiceForm.addEventListener("change", ({ target }) => ([latField, lonField].includes(target) ? choose("pin") : showChoice()));
