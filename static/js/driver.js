// The driver's page. A tap is stored on the phone first, and stays there until the server has answered for it.

const ASK_EVERY_MS = 30000;
const RETRY_MS = 5000;
const PATIENCE_MS = 10000;
const UNDO_MS = 4000;
const DOUBLE_TAP_MS = 600;
const ABSENT = ["no_show", "cancelled_at_door"];
const PROGRESS = [undefined, "arrived", "left", ...ABSENT, "done"]; // of two reports on one stop, the later in this list counts

const element = (id) => document.getElementById(id);
const stops = () => [...document.querySelectorAll(".stop")].sort((a, b) => a.dataset.position - b.dataset.position);

let status = JSON.parse(element("status").textContent);
let kept = { unsent: [], held: [], seen: 0, clockLead: Date.now() - status.now, status };
let undoable = null;
let arrangement = "";
let isAsking = false;
let isOffline = false;
let timer;

// Storage is read before each change, since the link may be open in two tabs. A private window may have none.
function update(change = () => {}) {
  try {
    kept = JSON.parse(localStorage.getItem(location.pathname)) ?? kept;
  } catch {}
  change(kept);
  try {
    if (status.isOpen || kept.unsent.length) localStorage.setItem(location.pathname, JSON.stringify(kept));
    else localStorage.removeItem(location.pathname);
  } catch {}
}

function progressOf(name) {
  const taps = [...kept.held, ...kept.unsent].filter((tap) => tap.name === name).map((tap) => tap.what);
  return PROGRESS[Math.max(...[status.reported[name], ...taps].map((what) => PROGRESS.indexOf(what)))];
}

function stateOf(stop) {
  const { name, kind } = stop.dataset;
  const progress = progressOf(name);
  const pickup = progressOf(name.replace("dropoff", "pickup"));
  const isMade = Boolean(progress) && (progress !== "arrived" || kind === "end");
  const isAbsent = ABSENT.includes(pickup);
  const isCalledOff = "cancelled" in stop.dataset && !["done", "left"].includes(pickup);
  return { stop, progress, isMade, isAbsent, isOver: isMade || isAbsent || isCalledOff };
}

function draw() {
  const hasEnded = status.isOpen && Date.now() - kept.clockLead > status.ends;
  element("route").hidden = hasEnded;
  element("ended").hidden = !hasEnded;
  element("offline").hidden = !isOffline;
  element("unsent").hidden = !(isOffline && kept.unsent.length);
  element("unsent").querySelector("b").textContent = kept.unsent.length;
  element("undo").hidden = !undoable;
  const changes = element("changes");
  if (changes) changes.hidden = Number(changes.dataset.version) <= kept.seen;

  const states = stops().map(stateOf);
  const now = JSON.stringify(states.map(({ progress, isOver }) => [progress, isOver]));
  if (now !== arrangement) arrange(states); // or a stop that the driver is reading would fold up
  arrangement = now;
}

// The next stop is the first after the last one made. A passenger who was passed over stays in sight.
function arrange(states) {
  const last = states.findLastIndex(({ isMade }) => isMade);
  const isOwed = ({ stop, isOver }, index) => !isOver && (index > last || stop.dataset.booking);
  const next = states.find((state, index) => index > last && isOwed(state, index));
  states.forEach((state, index) => {
    const { stop, progress, isAbsent } = state;
    element(state === next ? "next" : isOwed(state, index) ? "later" : "done").append(stop);
    stop.open = state === next;
    stop.classList.toggle("skipped", Boolean(isOwed(state, index)) && index < last);
    stop.classList.toggle("absent", isAbsent);
    const buttons = [...stop.querySelectorAll("[data-what]")];
    for (const button of buttons) {
      button.hidden = PROGRESS.indexOf(button.dataset.what) <= PROGRESS.indexOf(progress);
      if (stop.dataset.kind === "dropoff" && isAbsent) button.hidden = true;
      if (stop.dataset.kind === "end" && state !== next) button.hidden = true; // it ends the link
    }
    buttons.find((button) => !button.hidden)?.classList.replace("btn-light", "btn-primary");
    if (!progress) buttons[1]?.classList.replace("btn-primary", "btn-light");
  });
  if (/iPhone|iPad|Macintosh/.test(navigator.userAgent)) {
    for (const link of document.querySelectorAll("[data-on-apple]")) link.href = link.dataset.onApple;
  }
}

function tap(button) {
  const stop = button.closest(".stop");
  const { name, kind, booking } = stop.dataset;
  undoable = { id: `${Date.now()} ${Math.random()}`, name, kind, booking, what: button.dataset.what, at: Date.now() - kept.clockLead };
  update(({ unsent }) => unsent.push(undoable));
  element("undo").querySelector("span").textContent = button.textContent;
  element("held").hidden = true;
  draw();
  window.scrollTo(0, 0);
  // Another button has just moved under the driver's thumb.
  const buttons = document.querySelectorAll("[data-what]");
  buttons.forEach((other) => (other.disabled = true));
  setTimeout(() => buttons.forEach((other) => (other.disabled = false)), DOUBLE_TAP_MS);
  askIn(UNDO_MS);
}

function undo() {
  update((stored) => (stored.unsent = stored.unsent.filter(({ id }) => id !== undoable?.id)));
  undoable = null;
  draw();
}

function askIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(ask, delay);
}

async function ask() {
  undoable = null;
  update();
  draw();
  if (isAsking) return;
  if (document.hidden && !kept.unsent.length) return; // it asks again when it is back in sight
  isAsking = true;
  const sent = [...kept.unsent];
  try {
    const body = JSON.stringify({ taps: sent, stamp: status.stamp, seen: kept.seen });
    const response = await fetch(document.body.dataset.taps, { method: "POST", body, keepalive: true, signal: AbortSignal.timeout?.(PATIENCE_MS) });
    if (!response.ok) throw new Error(response.statusText);
    takeAnswer(await response.json(), sent);
    isOffline = false;
  } catch {
    isOffline = true;
  }
  isAsking = false;
  draw();
  if (undoable) return; // that tap has set the timer
  if (kept.unsent.length) askIn(isOffline ? RETRY_MS : 0);
  else if (status.stamp !== "withdrawn" && status.stamp !== "ended") askIn(isOffline ? RETRY_MS : ASK_EVERY_MS);
}

function takeAnswer({ receipts, html, ...latest }, sent) {
  status = latest;
  const answered = receipts.map((receipt, index) => ({ ...receipt, tap: sent[index] }));
  const held = answered.filter(({ state }) => state === "held");
  update((stored) => {
    stored.unsent = stored.unsent.filter(({ id }) => !answered.some(({ tap }) => tap.id === id));
    stored.held.push(...held.map(({ tap }) => tap));
    stored.clockLead = Date.now() - status.now;
    stored.status = status;
  });
  if (held.length) {
    element("held").hidden = false;
    element("held").querySelector("span").textContent = held.at(-1).cause;
  }
  if (answered.some(({ state }) => state === "refused")) element("refused").hidden = false;
  if (html === undefined) return;
  element("route").innerHTML = html;
  arrangement = "";
  window.scrollTo(0, 0);
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(400);
  keepACopy();
}

// For the service worker, which opens the page from it. A route that is over leaves no copy.
async function keepACopy() {
  if (!("caches" in window)) return;
  const name = `drive ${status.ends + kept.clockLead} ${location.pathname}`;
  try {
    if (status.isOpen) {
      const parts = [...document.querySelectorAll("link[href], script[src]")].map((part) => part.href ?? part.src);
      await (await caches.open(name)).addAll([location.pathname, ...parts]);
    }
    for (const other of await caches.keys()) {
      if (other.endsWith(location.pathname) && (other !== name || !status.isOpen)) await caches.delete(other);
    }
  } catch {} // without a connection the earlier copy stays
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-what]")) tap(target.closest("[data-what]"));
  if (target.closest("#undo button")) undo();
  if (target.closest("#changes button")) {
    update((stored) => (stored.seen = Number(element("changes").dataset.version)));
    draw();
  }
});
document.addEventListener("visibilitychange", ask); // also on leaving for the navigation app, which may pause this page
window.addEventListener("online", () => undoable || ask());

update();
// A kept copy of the page may be older than the last answer. Its stamp stays, so that the next answer renews it.
if (kept.status.now > status.now) status = { ...status, reported: kept.status.reported };
navigator.serviceWorker?.register(document.body.dataset.worker).catch(() => {});
keepACopy();
ask();
