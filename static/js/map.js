// Shows GeoJSON on the folium map, in every element that has `data-map`.
//
// A feature's properties: `kind` picks its look, `label` is written in a pin, `title` is the tooltip, and one
// with an `id` can be clicked. The element gets `valysMap`, and sends "map:ready", "map:select" (the feature's
// properties) and "map:click" ({lat, lon}).

const LINE_STYLES = {
  route: { color: "#0b6e6a", weight: 1, opacity: 0.3 },
  loaded: { color: "#0b6e6a", weight: 4.5, opacity: 0.9 },
  empty: { color: "#53646e", weight: 2.5, dashArray: "2 6" },
  found: { color: "#2f6fd0", weight: 6, opacity: 0.45, interactive: false },
  alert: { color: "#a3261c", weight: 4, opacity: 0.9 },
};
const DOT = { radius: 3, color: "#fff", weight: 1, fillColor: "#12303b", fillOpacity: 1 };
const NO_SHORES_FROM_ZOOM = 12; // the outline of the land is true to 2 km, and would put streets in the sea
const BACKGROUND_CHOICE = "valys.background";

function textElement(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text ?? "", className });
}

class ValysMap {
  layers = new Map();

  constructor(element) {
    const inline = element.querySelector("script");
    const { leaflet, towns } = foliumMap(element);
    Object.assign(this, { element, leaflet });
    leaflet.options.renderer = L.canvas({ tolerance: 4 });
    leaflet.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false }).addTo(leaflet);
    leaflet.on("click", ({ latlng }) => this.send("map:click", { lat: latlng.lat, lon: latlng.lng }));
    new ResizeObserver(() => leaflet.invalidateSize()).observe(element);
    this.nameControls();
    this.rememberBackground();
    this.labelTowns(towns);
    if (element.dataset.roads) this.drawOwnRoads(element.dataset.roads);
    this.ready = this.showFirst(inline);
  }

  async showFirst(inline) {
    if (inline) this.show("main", JSON.parse(inline.textContent));
    // Waiting either way lets the constructor finish, so that listeners find `valysMap`.
    await (this.element.dataset.url && this.load("main", this.element.dataset.url));
    this.fit("main");
    this.element.dataset.ready = "true";
    this.send("map:ready");
  }

  async load(name, url) {
    const response = await fetch(url);
    if (response.ok) return this.show(name, await response.json());
    document.getElementById("request-failed").hidden = false;
  }

  // Replaces the layer of this name. Fitting before it is added saves drawing a large layer several times.
  show(name, features, { fit = false } = {}) {
    this.clear(name);
    const layer = L.geoJSON(features, {
      style: ({ properties }) => LINE_STYLES[properties.kind],
      pointToLayer: ({ properties }, position) => this.pin(properties, position),
      onEachFeature: ({ properties }, drawn) => this.connect(properties, drawn),
    });
    this.layers.set(name, layer);
    if (fit) this.fit(name);
    return layer.addTo(this.leaflet);
  }

  clear(name) {
    this.layers.get(name)?.remove();
    this.layers.delete(name);
  }

  fit(name) {
    const bounds = this.layers.get(name)?.getBounds();
    this.leaflet.invalidateSize();
    if (bounds?.isValid()) this.leaflet.fitBounds(bounds, { padding: [30, 30], maxZoom: 13, animate: false });
  }

  pin({ kind, label, id, booking }, position) {
    if (kind === "dot") return L.circleMarker(position, DOT);
    if (kind === "site") return L.circleMarker(position, { ...DOT, radius: 5.5, fillColor: "#0b6e6a" });
    const html = textElement("span", label, `pin pin-${kind}`);
    if (booking) html.dataset.booking = booking;
    const icon = L.divIcon({ html, className: "", iconSize: [22, 22] });
    return L.marker(position, { icon, keyboard: id !== undefined && label !== undefined, riseOnHover: true });
  }

  connect(properties, drawn) {
    // Leaflet reads a string as HTML, so users' text goes in as an element.
    if (properties.title) drawn.bindTooltip(() => textElement("div", properties.title, "typed"), { sticky: true });
    if (properties.id === undefined) return;
    drawn.on("click keypress", (event) => {
      if (event.type === "keypress" && event.originalEvent.key !== "Enter") return;
      L.DomEvent.stop(event);
      this.send("map:select", properties);
    });
  }

  send(name, detail) {
    this.element.dispatchEvent(new CustomEvent(name, { detail, bubbles: true }));
  }

  drawOwnRoads(url) {
    const { element, leaflet } = this;
    element.classList.add("map-own-roads");
    leaflet.on("zoomend", () => element.classList.toggle("map-close", leaflet.getZoom() >= NO_SHORES_FROM_ZOOM));
    // Not before the first view is set, or the tiles of the whole country would be fetched for nothing.
    const tiles = new RoadTiles({ url, font: getComputedStyle(element).fontFamily });
    element.addEventListener("map:ready", () => tiles.addTo(leaflet), { once: true });
  }

  nameControls() {
    const { zoomIn, zoomOut, layers } = this.element.dataset;
    for (const [part, name] of Object.entries({ "zoom-in": zoomIn, "zoom-out": zoomOut, "layers-toggle": layers })) {
      Object.assign(this.element.querySelector(`.leaflet-control-${part}`), { title: name, ariaLabel: name });
    }
  }

  rememberBackground() {
    const choices = [...this.element.querySelectorAll(".leaflet-control-layers-base input")];
    this.leaflet.on("baselayerchange", ({ layer }) => {
      localStorage.setItem(BACKGROUND_CHOICE, choices.findIndex((choice) => choice.checked));
      this.element.classList.remove("map-tiled");
      layer.once("tileload", () => this.element.classList.add("map-tiled"));
    });
    choices[Number(localStorage.getItem(BACKGROUND_CHOICE))]?.click();
  }

  // The largest towns in view whose names do not touch each other.
  labelTowns(towns) {
    const labels = L.layerGroup().addTo(this.leaflet);
    this.leaflet.createPane("towns").style.zIndex = 450;
    const redraw = () => {
      labels.clearLayers();
      const view = this.leaflet.getBounds();
      const taken = [];
      for (const [lon, lat, name] of towns) {
        const at = this.leaflet.latLngToContainerPoint([lat, lon]);
        const crowded = taken.some((other) => Math.abs(other.x - at.x) < 100 && Math.abs(other.y - at.y) < 42);
        if (crowded || !view.contains([lat, lon])) continue;
        taken.push(at);
        const icon = L.divIcon({ html: textElement("span", name, ""), className: "map-town", iconSize: [0, 0] });
        L.marker([lat, lon], { icon, pane: "towns", interactive: false, keyboard: false }).addTo(labels);
      }
    };
    this.leaflet.on("moveend", redraw);
    redraw();
  }
}

function startMaps() {
  for (const element of document.querySelectorAll("[data-map]")) element.valysMap ??= new ValysMap(element);
}
document.addEventListener("DOMContentLoaded", startMaps);
document.addEventListener("htmx:afterSettle", startMaps);
