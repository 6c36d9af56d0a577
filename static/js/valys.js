// Small behaviours that any page asks for with a data attribute.

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-autosubmit] :is(select, [type=checkbox], [type=radio])")) event.target.form.requestSubmit();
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
