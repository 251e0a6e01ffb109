// Adds blanks to a sheet, for another determination or for another reading of one cell.

import { element } from "../elements.js";
import { cellAt, cellsOf, countIn, partOf, placeOf, sheet, state } from "./state.js";

function blankCopy(original, rename, relabel) {
  const copy = original.cloneNode(true);
  copy.classList.remove("excluded");
  for (const replaced of copy.querySelectorAll("del")) replaced.textContent = "";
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

const headingsOf = (parent, cell) => [...parent.querySelectorAll(`th[data-cell="${cell}"]`)];

/** Return the elements that show one position of a cell: a stack's line, or a column's heading and cells. */
function elementsUnder(heading) {
  if (heading.scope === "row") return [heading.parentElement];
  const rows = [...heading.closest("table").querySelectorAll("tr[data-number]")];
  return [heading, ...rows.map((row) => row.cells[heading.cellIndex])];
}

/** Add a line or a column for one more reading of a cell. Return false if the cell can have no more. */
function addPosition(part, cell) {
  const last = headingsOf(part.closest("table") ?? part, cell).at(-1);
  const position = Number(last?.dataset.position) + 1;
  const label = state.labels[last?.dataset.label]?.[position - 1];
  if (!label) return false;
  const old = last.querySelector("span").textContent;
  for (const original of elementsUnder(last)) {
    const copy = blankCopy(original, (name) => name.replace(/\d+$/, position), (text) => text.replace(old, label));
    const heading = copy.matches("th") ? copy : copy.querySelector("th");
    if (heading) {
      heading.classList.add("spare");
      heading.dataset.position = position;
      heading.querySelector("span").textContent = label;
      for (const each of heading.querySelectorAll(".hint, button")) each.remove();
    }
    for (const input of copy.querySelectorAll("input:not([type=hidden])")) {
      delete input.dataset.needed;
      input.dataset.spare = "";
    }
    original.after(copy);
  }
  return true;
}

/** Return the input at one position of a cell, adding lines or columns until the sheet has it. */
export function reach(part, number, cell, position) {
  const shown = () => headingsOf(part.closest("table") ?? part, cell).length;
  while (shown() < position && addPosition(part, cell));
  return cellAt(part, number, cell, position);
}

/**
 * Return the input for a further reading of this input's cell, which follows the usual and the filled ones.
 * If that cell takes no further reading, use the determination's last cell that does, such as its dry mass.
 */
export function furtherReading(input) {
  const [part, { number, cell }] = [partOf(input), placeOf(input)];
  const own = cellsOf(part).filter((each) => placeOf(each).number === number);
  const grows = (name) => headingsOf(input.closest("table"), name)[0]?.dataset.label in state.labels;
  const chosen = [cell, ...own.map((each) => placeOf(each).cell).reverse()].find(grows);
  const taken = own.filter((each) => placeOf(each).cell === chosen && (each.value || !("spare" in each.dataset)));
  return chosen && reach(part, number, chosen, placeOf(taken.at(-1)).position + 1);
}

/** Remove the empty lines and columns that the plain form offers for a further reading. Here one is asked for. */
export function removeUnasked() {
  for (const heading of sheet.querySelectorAll("th[data-unused]")) {
    const elements = elementsUnder(heading);
    const isInUse = elements.flatMap(cellsOf).some((input) => input.value || input === document.activeElement);
    if (!isInUse) for (const each of elements) each.remove();
  }
}
