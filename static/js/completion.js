// Offers suggestions under each field with data-complete. Choosing one fills in the fields that it names.

const FEWEST_CHARACTERS = 3;
const PAUSE_MS = 200;

function fill(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = form.elements[name];
    field[field.type === "checkbox" ? "checked" : "value"] = value;
  }
}

function optionFor({ label, detail }, id) {
  const option = Object.assign(document.createElement("li"), { id, role: "option", textContent: label });
  if (detail) option.append(Object.assign(document.createElement("small"), { textContent: detail }));
  return option;
}

function offerSuggestions(input) {
  const list = Object.assign(document.createElement("ul"), { id: `${input.id}-suggestions`, role: "listbox" });
  let suggestions = [], active = -1, timer;

  function show(found) {
    suggestions = found;
    list.replaceChildren(...found.map((suggestion, index) => optionFor(suggestion, `${list.id}-${index}`)));
    list.hidden = !found.length;
    input.ariaExpanded = found.length > 0;
    mark(-1);
  }

  function mark(index) {
    active = index;
    [...list.children].forEach((option, place) => (option.ariaSelected = place === index));
    input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function choose({ values, if_empty: ifEmpty }) {
    fill(input.form, values);
    const typed = Object.keys(ifEmpty).map((name) => input.form.elements[name]).filter((field) => field.type !== "hidden");
    if (typed.every((field) => !field.value)) fill(input.form, ifEmpty);
    close();
  }

  function close() {
    clearTimeout(timer);
    show([]);
  }

  async function ask() {
    const asked = input.value, url = new URL(input.dataset.complete, location.href);
    url.searchParams.set("q", asked);
    url.searchParams.set("town", input.form.elements[input.dataset.town]?.value ?? "");
    // Without an answer the field is an ordinary one.
    const found = await fetch(url).then((response) => response.json()).catch(() => ({ results: [] }));
    if (asked === input.value && document.activeElement === input) show(found.results);
  }

  list.className = "suggestions";
  list.ariaLabel = input.labels[0].textContent;
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
  input.setAttribute("aria-controls", list.id);
  input.parentElement.classList.add("completing");
  input.after(list);
  close();

  input.addEventListener("input", () => {
    close();
    if (input.value.trim().length >= FEWEST_CHARACTERS) timer = setTimeout(ask, PAUSE_MS);
  });
  input.addEventListener("blur", close);
  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") mark((active + 1) % suggestions.length);
    else if (event.key === "ArrowUp") mark((active < 1 ? suggestions.length : active) - 1);
    else if (event.key === "Enter" && active >= 0) choose(suggestions[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the field's blur closes the list first
  list.addEventListener("click", ({ target }) => {
    const index = [...list.children].indexOf(target.closest("li"));
    if (index >= 0) choose(suggestions[index]);
  });
}

document.querySelectorAll("[data-complete]").forEach(offerSuggestions);
