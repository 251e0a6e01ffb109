// The form for one test's readings.

import { element } from "./elements.js";

const form = document.querySelector("form.entry");

// If the login has expired, saving leads to the login page. What was typed is put back afterwards.
const DRAFT = `soilweb.draft.${document.getElementById("outbox").dataset.user}.${location.pathname}`;
form.addEventListener("submit", () => {
  const typed = [...form.querySelectorAll(".blanks input, textarea")].filter((each) => each.value && each.type !== "hidden");
  const edited = typed.filter((each) => each.value !== form.elements[`seen:${each.name}`]?.value.replace(/^\S+ /, ""));
  sessionStorage.setItem(DRAFT, JSON.stringify(edited.map(({ name, value }) => [name, value])));
});
const draft = JSON.parse(sessionStorage.getItem(DRAFT)) ?? [];
sessionStorage.removeItem(DRAFT);
if (draft.length && new URL(document.referrer || location).pathname === "/login/") {
  const elsewhere = draft.filter(([name]) => !form.elements[name]).map(([, value]) => value);
  for (const [name, value] of draft) if (form.elements[name]) form.elements[name].value = value;
  const more = elsewhere.length ? ` These have no blank here yet: ${elsewhere.join("; ")}.` : "";
  form.prepend(element("p", { className: "flash warning", role: "alert" }, `Your login had expired, so this is not saved yet.${more}`));
}

// On a bench form Enter goes to the next blank, as a balance expects; past the last one it saves.
const blanks = [...document.querySelectorAll(".entry .blanks input:not([type=hidden], [data-spare])")];
blanks.forEach((blank, index) => {
  blank.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.ctrlKey || index === blanks.length - 1) return;
    event.preventDefault();
    blanks[index + 1].focus();
    blanks[index + 1].select();
  });
});

if (!form.querySelector(".is-invalid")) blanks.find((blank) => !blank.value)?.focus();
