// Dragging a ride on a plan's timeline to another route. The drop only shows the effect: the dialog applies it.

(() => {
  const DRAG_FROM_PX = 6;
  const SCROLL_EDGE_PX = 36;
  const dialog = document.getElementById("preview");
  const splitOff = document.getElementById("split-off");
  const fits = document.getElementById("fits");
  if (!dialog) return;
  let drag;

  function begin() {
    drag.label = Object.assign(document.createElement("div"), { className: "dragged", textContent: drag.ride.textContent });
    document.body.append(drag.label);
    document.body.classList.add("dragging");
    splitOff.hidden = false;
    showFits(drag);
    requestAnimationFrame(follow);
  }

  // The routes where it fits may be on any page of the timeline, so they are listed beside it to drop on.
  async function showFits(dragged) {
    fits.replaceChildren(document.getElementById("fits-pending").content.cloneNode(true));
    fits.hidden = false;
    await htmx.ajax("GET", fits.dataset.url.replace(/0\/$/, `${dragged.ride.dataset.booking}/`), { source: fits, target: fits });
    if (drag !== dragged) return;
    const codes = new Set([...fits.querySelectorAll("[data-route-code]")].map((place) => place.dataset.routeCode));
    for (const row of drag.timeline.querySelectorAll("[data-route-code]")) row.classList.toggle("fits-ride", codes.has(row.dataset.routeCode));
  }

  // Runs every frame, so that the timeline scrolls on while the pointer rests at its edge.
  function follow() {
    if (!drag?.label) return;
    const { left, right, top, bottom } = drag.timeline.getBoundingClientRect();
    const near = (edge) => drag.x > left && drag.x < right && Math.abs(drag.y - edge) < SCROLL_EDGE_PX / 2;
    drag.timeline.scrollTop += 8 * (near(bottom + SCROLL_EDGE_PX / 2) - near(top + SCROLL_EDGE_PX / 4));
    Object.assign(drag.label.style, { left: `${drag.x}px`, top: `${drag.y}px` });
    aim();
    requestAnimationFrame(follow);
  }

  function aim() {
    const row = document.elementFromPoint(drag.x, drag.y)?.closest("[data-route-code]");
    drag.target?.classList.remove("drop-target");
    drag.target = row?.contains(drag.ride) ? undefined : row;
    drag.target?.classList.add("drop-target");
  }

  function end() {
    drag?.label?.remove();
    drag?.target?.classList.remove("drop-target");
    document.body.classList.remove("dragging");
    splitOff.hidden = fits.hidden = true;
    for (const row of document.querySelectorAll(".fits-ride")) row.classList.remove("fits-ride");
    drag = undefined;
  }

  document.addEventListener("pointerdown", ({ target, button, clientX: x, clientY: y }) => {
    const ride = target.closest(".timeline [data-booking]");
    if (ride && button === 0) drag = { ride, timeline: ride.closest(".timeline"), from: { x, y } };
  });

  document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
    if (!drag) return;
    Object.assign(drag, { x, y });
    if (!drag.label && Math.hypot(x - drag.from.x, y - drag.from.y) > DRAG_FROM_PX) begin();
  });

  document.addEventListener("pointerup", async () => {
    if (drag?.label) aim();
    const { ride, target } = drag ?? {};
    end();
    if (!target) return;
    const query = new URLSearchParams({ action: "move", booking: ride.dataset.booking, route: target.dataset.routeCode });
    dialog.replaceChildren();
    await htmx.ajax("GET", `${dialog.dataset.editUrl}?${query}`, { source: dialog, target: dialog });
    if (dialog.firstElementChild) dialog.showModal();
  });

  document.addEventListener("pointercancel", end);

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") end();
    const undoes = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.repeat;
    if (undoes && !dialog.open && !event.target.matches("input, textarea")) document.getElementById("undo")?.click();
  });

  dialog.addEventListener("click", (event) => {
    if (!event.target.closest("[data-close-preview]")) return;
    event.preventDefault();
    dialog.close();
  });
})();
