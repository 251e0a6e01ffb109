// Adds blanks to a sheet, for another determination or for another reading of one cell.

import { element } from "../elements.js";
import { countIn, state } from "./state.js";

function blankCopy(original, rename, relabel) {
  const copy = original.cloneNode(true);
  copy.classList.remove("excluded");
  for (const input of copy.querySelectorAll("input")) {
    input.name = rename(input.name);
    input.id &&= `id_${input.name}`;
    input.value = input.placeholder = "";
    if (input.type !== "hidden") input.setAttribute("aria-label", relabel(input.getAttribute("aria-label")));
  }
  return copy;
}

/** Add blanks for one more determination, and return its number. Return null if the test can have no more. */
export function addRepeat(part) {
  const last = countIn(part);
  if (last >= Number(part.dataset.most)) return null;
  const name = `${state.noun} ${last + 1}`;
  const rename = (old) => old.replace(/\d+(-\w+-\d+)$/, `${last + 1}$1`);
  const relabel = (old) => `${old.replace(`, ${state.noun.toLowerCase()} ${last}`, "")}, ${name.toLowerCase()}`;
  for (const original of part.querySelectorAll(`[data-number="${last}"]`)) {
    const copy = blankCopy(original, rename, relabel);
    copy.dataset.number = last + 1;
    if (copy.matches("th")) copy.textContent = name;
    copy.querySelector("th.sample")?.replaceChildren(element("span", { className: "repeat" }, name));
    if (copy.matches("tr")) original.parentElement.append(copy);
    else original.after(copy);
  }
  return last + 1;
}

/** Add an empty line to a stack under each cell that can be read again and has none. Return whether any was added. */
export function addSpareLines(part, hasValue) {
  let added = false;
  for (const line of part.querySelectorAll("tr[data-grows]")) {
    const inputs = [...line.querySelectorAll("input:not([type=hidden], [readonly])")];
    const position = Number(inputs[0]?.name.split("-").at(-1)) + 1;
    if (!inputs.some(hasValue) || position > Number(line.dataset.grows)) continue;
    const [old, label] = [line.querySelector("th span").textContent, state.labels[line.dataset.label][position - 1]];
    const copy = blankCopy(line, (name) => name.replace(/\d+$/, position), (text) => text.replace(old, label));
    copy.querySelector("th span").textContent = label;
    copy.classList.add("spare");
    for (const input of copy.querySelectorAll("input:not([type=hidden])")) {
      delete input.dataset.needed;
      input.dataset.spare = "";
    }
    delete line.dataset.grows;
    line.after(copy);
    added = true;
  }
  return added;
}
