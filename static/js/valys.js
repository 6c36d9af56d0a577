// Small behaviours that any page asks for with a data attribute.

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-autosubmit] :is(select, [type=checkbox], [type=radio])")) event.target.form.requestSubmit();
  const { tickAll } = event.target.dataset;
  if (tickAll) document.getElementsByName(tickAll).forEach((box) => (box.checked = event.target.checked));
});

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
  const copy = event.target.closest("[data-copy]");
  if (copy) navigator.clipboard?.writeText(copy.dataset.copy);
});

const showFailure = (failed) => () => (document.getElementById("request-failed").hidden = !failed);
document.addEventListener("htmx:responseError", showFailure(true));
document.addEventListener("htmx:sendError", showFailure(true));
document.addEventListener("htmx:afterSwap", showFailure(false));

// A part that a `data-live` element asks for again is left alone if it is the same, and else keeps its scroll and focus.
const lastAnswers = new WeakMap();
const FOCUSABLE = "a, button, select, input, [tabindex]";
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const { target, serverResponse, requestConfig } = detail;
  if (!requestConfig.elt.matches("[data-live]")) return void lastAnswers.delete(target);
  const answer = serverResponse.replace(/name="csrfmiddlewaretoken" value="\w+"/g, "");
  const isInUse = document.body.classList.contains("dragging") || target.querySelector("select:focus, input:focus, tbody input:checked");
  if (isInUse || lastAnswers.get(target) === answer) return void (detail.shouldSwap = false);
  lastAnswers.set(target, answer);
  const scrolled = [...target.children].map((child) => child.scrollTop);
  const focused = [...target.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement);
  const restore = () => {
    [...target.children].forEach((child, number) => (child.scrollTop = scrolled[number] ?? 0));
    target.querySelectorAll(FOCUSABLE)[focused]?.focus({ preventScroll: true });
  };
  target.addEventListener("htmx:afterSettle", restore, { once: true });
});

// A browser may bring a page back from memory though it was told not to store it.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
