// Keeps a draft of a long form in this browser as it is typed, until the server has saved it.

import { button, element } from "../elements.js";

const SENT = "soilweb.draft.sent";
const key = `soilweb.draft.${document.getElementById("outbox").dataset.user}.${location.pathname}`;

// The page that confirms the save loads this script too, so that the draft can be deleted.
if (document.querySelector("[data-draft-taken]")) localStorage.removeItem(sessionStorage.getItem(SENT));
sessionStorage.removeItem(SENT);

/**
 * Restore the form's draft, and store it again after each edit. Return a function that stores it now.
 * `makeRoom(name)` must add the row that an input of that name needs.
 */
export function keepDraft(form, makeRoom) {
  const fields = () => [...form.querySelectorAll("input:not([type=hidden])[name]")];
  const textOf = (input) => (input.type === "checkbox" ? (input.checked ? "on" : "") : input.value);
  const discard = () => localStorage.removeItem(key);

  function keep() {
    const typed = fields().filter(textOf);
    if (!typed.some((input) => input.closest("tbody") && input.type !== "checkbox")) return discard();
    localStorage.setItem(key, JSON.stringify(typed.map((input) => [input.name, textOf(input)])));
  }

  function restore(draft) {
    for (const [name, text] of draft) {
      makeRoom(name);
      const input = form.elements[name];
      if (input) input[input.type === "checkbox" ? "checked" : "value"] = text;
    }
    const afresh = button("Discard and start again", () => {
      discard();
      location.replace(location.href);
    });
    form.before(element("p", { className: "flash warning", role: "status" }, "This is what you typed earlier. It has not been registered yet. ", afresh));
  }

  const draft = JSON.parse(localStorage.getItem(key));
  if (draft && form.dataset.draft === "new") restore(draft);
  form.addEventListener("input", keep);
  form.addEventListener("change", keep);
  form.addEventListener("submit", () => sessionStorage.setItem(SENT, key));
  form.querySelector("[data-discards]").addEventListener("click", (event) => {
    if (localStorage.getItem(key) && !confirm("Discard what you have typed?")) return event.preventDefault();
    discard();
  });
  return keep;
}
