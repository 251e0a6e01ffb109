// Decides where the cursor starts, and where Enter and Tab take it.
//
// Enter goes down each column, and Tab goes along each row, whatever the cells hold. Neither enters the cells
// for a further reading, but both stay among those cells once the person has gone there.

import { cellsOf, parts, placeOf, sheet, stored, testOf } from "./state.js";

const columnOf = (input) => input.closest("td").cellIndex;
const tables = () => [...sheet.querySelectorAll("table[data-layout]")];

/** Return a table's inputs row by row, without those for a further reading, unless the input `from` is one. */
function byRows(table, from) {
  const slotOf = (input) => input?.name.split("-").slice(-2).join("-");
  return cellsOf(table).filter((input) => !("spare" in input.dataset) || slotOf(input) === slotOf(from));
}

const byColumns = (table, from) => byRows(table, from).sort((a, b) => columnOf(a) - columnOf(b));

/** Return the input that is one step forward (1) or back (-1) in that order, going on from table to table. */
function step(input, direction, inOrder) {
  const inputs = tables().flatMap((table) => inOrder(table, input));
  return inputs[inputs.indexOf(input) + direction];
}

/** Return the element that Enter (direction 1) or Shift Enter (-1) moves to from this input. */
export const afterEnter = (input, direction) =>
  step(input, direction, byColumns) ?? (direction > 0 ? document.getElementById("keys") : input);

/**
 * Return the input that Tab (direction 1) or Shift Tab (-1) moves to, or nothing to leave it to the browser.
 * Shift Tab leaves a table at its first cell, which is how a keyboard reaches the fields above the table.
 */
export function afterTab(input, direction) {
  const next = step(input, direction, byRows);
  return direction > 0 || next?.closest("table") === input.closest("table") ? next : undefined;
}

/** Return the inputs that a block pasted at `first` can fill, as a list for each row. */
export function blockFrom(first) {
  const inputs = byRows(first.closest("table"), first);
  const starts = inputs.slice(inputs.indexOf(first)).filter((input) => columnOf(input) === columnOf(first));
  return starts.map((each) => inputs.slice(inputs.indexOf(each)).filter((input) => input.closest("tr") === each.closest("tr")));
}

/** Return the blank at which to carry on with one determination's inputs, or nothing if they lack no reading. */
function resume(inputs) {
  const isBlank = (input) => !input.value && !input.placeholder;
  const needed = inputs.find((input) => isBlank(input) && "needed" in input.dataset);
  const afterLastFilled = inputs.slice(inputs.map((input) => Boolean(input.value)).lastIndexOf(true) + 1);
  return needed && (afterLastFilled.find(isBlank) ?? needed);
}

/** Return the input that gets the cursor when the page opens, which is in the first unfinished determination. */
export function start() {
  const determinations = new Map();
  for (const input of tables().flatMap((table) => byRows(table))) {
    if (parts.size > 1 && stored.get(testOf(input)).progress === "complete") continue;
    const key = `${testOf(input)} ${placeOf(input).number}`;
    determinations.set(key, [...(determinations.get(key) ?? []), input]);
  }
  return [...determinations.values()].map(resume).find(Boolean) ?? cellsOf(sheet)[0];
}
