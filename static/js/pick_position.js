// A click on the map fills in the `lat` and `lon` of the form around it.

document.addEventListener("map:click", ({ target, detail: { lat, lon } }) => {
  const { elements } = target.closest("form");
  elements.lat.value = lat.toFixed(5);
  elements.lon.value = lon.toFixed(5);
  const geometry = { type: "Point", coordinates: [lon, lat] };
  target.valysMap.show("main", { type: "Feature", geometry, properties: { kind: "base" } });
});
