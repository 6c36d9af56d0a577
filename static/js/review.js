// Links the map, the timeline, the table and the lists of a plan: selecting in one selects in all.
//
// Anything with `data-route` (and perhaps `data-booking`) selects on a click. Other scripts send "route:select"
// {route, booking} to the document, and hear "route:selected" once the panel shows the choice.

const ONE_COLUMN = matchMedia("(max-width: 62rem)");
const review = document.getElementById("review");
const routeList = document.getElementById("routes");
const panel = document.getElementById("panel");
const finder = document.getElementById("find");
const hits = document.getElementById("hits");
const mapElement = document.getElementById("map");

const mapReady = new Promise((resolve) => mapElement.addEventListener("map:ready", resolve));
let selection = {};
let overviewQuery;

const urlOf = (template, route) => template.replace(/\b0\b/, route);
const filters = () => new URLSearchParams([...new FormData(document.getElementById("route-filter"))].filter(([, value]) => value));

async function select({ route, booking }) {
  const chosen = (selection = { route: route ? String(route) : undefined, booking: booking ? String(booking) : undefined });
  const map = mapElement.valysMap;
  mark();
  if (!chosen.route) {
    panel.replaceChildren();
    map.clear("route");
  } else {
    const [stops, shape] = await Promise.all([
      fetchOk(urlOf(review.dataset.panelUrl, chosen.route)).then((response) => response.text()),
      fetchOk(urlOf(review.dataset.shapeUrl, chosen.route)).then((response) => response.json()),
      listRoute(chosen.route),
    ]);
    if (chosen !== selection) return; // a later choice has overtaken this one
    panel.innerHTML = stops;
    htmx.process(panel);
    map.show("route", shape);
    if (ONE_COLUMN.matches) mapElement.scrollIntoView();
  }
  showOverview();
  map.fit(chosen.route ? "route" : "overview");
  mark();
  document.dispatchEvent(new CustomEvent("route:selected", { detail: chosen }));
}

async function fetchOk(url) {
  const response = await fetch(url).catch(() => undefined);
  if (response?.redirected) location.reload(); // the session has ended
  document.getElementById("request-failed").hidden = Boolean(response?.ok);
  return response?.ok && !response.redirected ? response : new Promise(() => {});
}

// Turns to the page that has this route.
async function listRoute(route) {
  if (routeList.querySelector(`[data-route="${route}"]`)) return;
  await htmx.ajax("GET", `${location.pathname}?${filters()}&route=${route}`, { source: routeList, target: routeList });
}

function mark() {
  const { route, booking } = selection;
  for (const element of review.querySelectorAll(".is-selected")) element.classList.remove("is-selected");
  const marked = `#routes [data-route="${route}"], .findings [data-route="${route}"]:not([data-booking]), [data-booking="${booking}"]`;
  for (const element of review.querySelectorAll(marked)) element.classList.add("is-selected");
  for (const scroller of review.querySelectorAll(".timeline, .route-table, .panel-stops")) reveal(scroller);
  const query = filters();
  if (route) query.set("route", route);
  if (booking) query.set("booking", booking);
  history.replaceState(null, "", query.size ? `?${query}` : location.pathname);
}

// Scrolls a list, and never the page, until its selected row is in view.
function reveal(scroller) {
  const row = scroller.querySelector(".is-selected")?.getBoundingClientRect();
  const view = scroller.getBoundingClientRect();
  if (row && (row.top < view.top + 30 || row.bottom > view.bottom)) scroller.scrollTop += row.top - view.top - view.height / 3;
}

async function loadOverview() {
  const query = filters();
  query.delete("order");
  if (overviewQuery === String(query)) return;
  const asked = (overviewQuery = String(query));
  const features = await (await fetchOk(`${review.dataset.overviewUrl}?${query}`)).json();
  if (asked !== overviewQuery) return;
  await mapReady;
  mapElement.valysMap.show("overview", features, { fit: !selection.route });
  showOverview();
  review.dataset.ready = "true";
}

// The more routes, the fainter each is drawn, so that a large plan shows where the work is. A selection dims them.
function showOverview() {
  const { layers } = mapElement.valysMap;
  const lines = layers.get("overview")?.getLayers().filter(({ feature }) => feature.properties.kind === "route") ?? [];
  const opacity = Math.min(0.8, 40 / lines.length ** 0.87) * (selection.route ? 0.2 : 1);
  for (const line of lines) line.setStyle({ opacity, weight: lines.length > 60 ? 1 : 2 });
  layers.get("route")?.bringToFront();
}

function showView(view = routeList.dataset.view) {
  routeList.dataset.view = view;
  for (const button of routeList.querySelectorAll("[data-show]")) {
    button.classList.toggle("active", button.dataset.show === view);
    button.ariaPressed = button.dataset.show === view;
  }
}

document.addEventListener("click", ({ target }) => {
  const route = target.closest("[data-route]")?.dataset.route;
  const booking = target.closest("[data-booking]")?.dataset.booking;
  if (target.closest("a")) return;
  if (target.closest("[data-show]")) {
    showView(target.closest("[data-show]").dataset.show);
    mark();
  } else if (target.closest("[data-deselect]")) select({});
  else if (route) select({ route, booking });
  else if (booking && selection.route) {
    selection.booking = booking;
    mark();
  }
  if (target.closest(".hit")) finder.focus();
  if (target !== finder) hits.replaceChildren();
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const typing = target.matches("input, select, textarea");
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (key === "/" && !typing) finder.focus();
  else if (key === "Escape" && hits.querySelector(".hits")) {
    hits.replaceChildren();
    finder.focus();
  } else if (key === "Escape" && !typing && !target.closest("dialog, .modal")) select({});
  else if (key === "Enter" && target === finder) hits.querySelector(".hit")?.click();
  else if (step && target.closest(".finder")) {
    const stops = [finder, ...hits.querySelectorAll(".hit")];
    stops[stops.indexOf(target) + step]?.focus();
  } else if (step && target.matches(".route-code")) {
    const row = target.closest("[data-route]");
    const next = (step > 0 ? row.nextElementSibling : row.previousElementSibling)?.querySelector(".route-code");
    next?.focus();
    next?.click();
  } else return;
  event.preventDefault();
});

document.addEventListener("route:select", ({ detail }) => select(detail));
mapElement.addEventListener("map:select", ({ detail }) => select({ route: detail.id }));
document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (!review.contains(target) || target.closest("dialog, #fits")) return;
  const edition = target.querySelector("[data-edition]")?.dataset.edition ?? review.dataset.edition;
  if (edition !== review.dataset.edition && !document.querySelector("dialog[open]")) location.reload();
  showView();
  mark();
  loadOverview();
});
showView();
loadOverview();
mapReady.then(() => {
  const booking = new URLSearchParams(location.search).get("booking")?.match(/^\d+$/)?.[0];
  if (review.dataset.selected) select({ route: review.dataset.selected, booking });
});
