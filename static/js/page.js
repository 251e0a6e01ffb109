// Adds shortcuts and small conveniences to every page. Every form works without them.

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}
document.addEventListener("click", (event) => closeMenus(event.target));
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  document.querySelector("[role=search] input")?.focus();
});

// A box in a table's heading ticks the whole column.
for (const all of document.querySelectorAll("[data-ticks]")) {
  all.hidden = false;
  all.addEventListener("change", () => {
    for (const box of all.closest("table").querySelectorAll(all.dataset.ticks)) box.checked = all.checked;
  });
}

document.querySelector(".is-invalid")?.focus();

// A date box is plain text. A button in it opens the browser's calendar, which belongs to an unseen date input.
for (const box of "showPicker" in HTMLInputElement.prototype ? document.querySelectorAll("[data-date]") : []) {
  const opener = Object.assign(document.createElement("button"), { type: "button", className: "calendar", tabIndex: -1, title: "Open a calendar" });
  box.after(opener);
  opener.addEventListener("click", () => {
    document.querySelector("input.calendar")?.remove();
    const calendar = Object.assign(document.createElement("input"), { type: "date", className: "calendar", tabIndex: -1, ariaHidden: "true" });
    if (/^\d{4}-\d\d-\d\d$/.test(box.value)) calendar.value = box.value;
    const { left, bottom } = box.getBoundingClientRect();
    Object.assign(calendar.style, { left: `${left}px`, top: `${bottom}px` });
    calendar.addEventListener("change", () => {
      box.value = calendar.value;
      box.focus();
      for (const type of ["input", "change"]) box.dispatchEvent(new Event(type, { bubbles: true }));
    });
    document.body.append(calendar);
    calendar.getBoundingClientRect(); // The calendar opens where its input has been laid out.
    calendar.showPicker();
  });
}

// Long work is done in parts. Each part returns a form, which is submitted here to start the next.
document.querySelector("form[data-continues]")?.submit();

// A letter key follows the link that has it as `data-key`, or puts the cursor in the form that has it.
document.addEventListener("keydown", (event) => {
  if (event.target.matches("input:not([type=checkbox]), textarea, select") || event.ctrlKey || event.metaKey || event.altKey) return;
  const target = /^[a-z]$/.test(event.key) && document.querySelector(`[data-key=${event.key}]`);
  if (!target) return;
  event.preventDefault();
  if (target.matches("a")) target.click();
  else [...target.querySelectorAll("[type=text], button")].find((each) => !each.value)?.focus();
});

// Only a tick box may send its form by itself. A list changes at each arrow key, so it waits for a button.
for (const box of document.querySelectorAll("[type=checkbox][data-submits]")) {
  box.addEventListener("change", () => box.form.requestSubmit());
}

// An import follows the answers that were previewed, so it is held back while the page shows others.
for (const form of document.querySelectorAll("form[data-previews]")) {
  const answers = () => new URLSearchParams(new FormData(form)).toString();
  const previewed = answers();
  form.addEventListener("change", () => {
    const isChanged = answers() !== previewed;
    form.querySelector("[data-changed]").hidden = !isChanged;
    for (const button of document.querySelectorAll("main form[method=post] button")) button.disabled = isChanged;
  });
}

// Typing narrows a long list of names, and Enter takes the first that is left.
for (const chooser of document.querySelectorAll(".chooser")) {
  const search = chooser.querySelector("[type=search]");
  const plain = (text) => text.toLowerCase().replaceAll(/\s/g, "");
  search.hidden = false;
  chooser.addEventListener("toggle", () => chooser.open && search.focus());
  search.addEventListener("input", () => {
    for (const item of chooser.querySelectorAll("li")) {
      item.hidden = !plain(item.querySelector("bdi").textContent).includes(plain(search.value));
    }
  });
  search.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    chooser.querySelector("li:not([hidden]) :is(a, input)")?.click();
  });
}
