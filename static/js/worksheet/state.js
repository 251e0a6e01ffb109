// Tells the other scripts what the server holds for a sheet, and what waits in the outbox.
//
// Each test has one element with `data-test`, which is called its part. Within a part, each determination's
// elements have `data-number`. That is one row, or in a stack every cell of one column.

import * as outbox from "../outbox.js";

export const state = JSON.parse(document.getElementById("state").textContent);
export const stored = new Map(state.tests.map((test) => [test.id, test]));
export const sheet = document.getElementById("sheet");
export const parts = new Map([...sheet.querySelectorAll("[data-test]")].map((part) => [Number(part.dataset.test), part]));
/** Holds the inputs whose typing has not been put in the outbox yet. Drawing never changes their text. */
export const editing = new Set();

const CELL = "td.reading input:not([type=hidden], [readonly])";
const NOTHING = { text: "", seen: "", was: [], from_register: false };

export const isCell = (target) => target.matches(CELL);
export const cellsOf = (parent) => [...parent.querySelectorAll(CELL)];
export const partOf = (inside) => inside.closest("[data-test]");
export const testOf = (inside) => Number(partOf(inside).dataset.test);
export const keyOf = (input) => input.name.split("-").slice(-3).join("-");
export const savedIn = (input) => stored.get(testOf(input)).cells[keyOf(input)] ?? NOTHING;

export function placeOf(input) {
  const [number, cell, position] = keyOf(input).split("-");
  return { test: testOf(input), number: Number(number), cell, position: Number(position) };
}

export const cellAt = (part, number, cell, position = 1) =>
  cellsOf(part).find((input) => keyOf(input) === `${number}-${cell}-${position}`);

export const countIn = (part) => Math.max(1, ...[...part.querySelectorAll("[data-number]")].map((each) => each.dataset.number));

/** Return the outbox's items for this input, oldest first, each with the entry that is for this input. */
export function unsentIn(input, items = outbox.mine()) {
  const { test, number, cell, position } = placeOf(input);
  return items
    .filter((item) => item.test === test && item.number === number)
    .map((item) => ({ item, entry: item.entries?.find((e) => e.cell === cell && e.position === position) }))
    .filter(({ entry }) => entry);
}

/** Put an item about one test in the outbox. `what` describes it to the person if it is not saved. */
export function send(part, what, item) {
  const { test, sample, sampleId } = part.dataset;
  return outbox.put({ test: Number(test), sample: Number(sampleId), description: `${sample}, ${what}`, ...item });
}
