// Asks a question that is answered with one key. The keys are letters that no balance types.

import { element } from "../elements.js";

const KEYS = ["a", "b", "c", "r"];

/**
 * Show the question, and resolve to one of `choices`, to the text typed under `other`, or to null for Escape.
 * With `needsEnter`, a letter must be followed by Enter. Use that while containers' numbers are being typed,
 * because the next number may begin with one of the letters.
 */
export function ask(question, choices, { other, escape, needsEnter }) {
  return new Promise((resolve) => {
    const before = document.activeElement;
    const answer = (value) => {
      dialog.close();
      dialog.remove();
      before.focus();
      resolve(value);
    };
    const choice = (key, text, value) =>
      element("button", { type: "button", onclick: () => answer(value) }, element("kbd", {}, key), ` ${text}`);
    const typed = element("input", { className: "form-control", placeholder: other, "aria-label": other, maxLength: 300 });
    const stray = element("p", { className: "why", role: "alert" });
    let [strayText, letter] = ["", ""];
    const heading = element("h2", { tabIndex: -1 }, question);
    const dialog = element(
      "dialog",
      { className: "ask", "aria-label": question },
      heading,
      ...choices.map((text, index) => choice(KEYS[index].toUpperCase(), text, text)),
      ...(other ? [element("label", {}, element("kbd", {}, "W"), typed)] : []),
      choice("Esc", escape, null),
      ...(needsEnter ? [element("p", { className: "footnote" }, "Press the letter of your answer, then Enter.")] : []),
      stray,
    );

    dialog.addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (key === "escape") answer(null);
      else if (event.ctrlKey || event.altKey || event.metaKey) return;
      else if (event.target === typed) {
        if (key !== "enter" || !typed.value.trim()) return;
        answer(typed.value.trim());
      } else if (choices[KEYS.indexOf(key)]) {
        if (needsEnter) dialog.querySelectorAll("button")[KEYS.indexOf(key)].focus();
        else answer(choices[KEYS.indexOf(key)]);
        letter = event.key;
      } else if (key === "w" && other) typed.focus();
      else if (/^[\da-z.,]$/.test(key)) {
        strayText += letter + event.key;
        letter = "";
        heading.focus();
        stray.textContent = `Answer the question first. “${strayText}” has not been entered.`;
      } else if (key === "enter" && strayText && event.target === heading) strayText += " ";
      else return;
      event.preventDefault();
    });
    document.body.append(dialog);
    dialog.showModal();
    heading.focus();
  });
}
