// Decides where the cursor starts and where Enter takes it, in the order that a paper sheet is filled in.

import { inputAt, neighbour } from "../grid/moving_and_pasting.js";
import { hasEnded, hasStarted } from "./details.js";
import { addRepeat } from "./extra_cells.js";
import { cellAt, cellsOf, countIn, isFilledIn, isNeeded, partOf, parts, placeOf, state, stored, testOf } from "./state.js";

const isUsual = (input) => !("spare" in input.dataset) && !isFilledIn(input);
const isBlank = (input) => !input.value && isUsual(input);
const layoutOf = (input) => input.closest("table").dataset.layout;
const partsAfter = (part) => [...parts.values()].slice([...parts.values()].indexOf(part) + 1);
const firstOf = (items, find) => items.reduce((found, each) => found ?? find(each), null);

export const belowInPaste = (input) => neighbour(input, 1, (each) => layoutOf(input) !== "stack" || !("spare" in each.dataset));

/** Return the first empty cell in the columns to the right, which is where Enter goes from a column's foot. */
function nextColumn(input) {
  const table = input.closest("table");
  const columns = [...table.tHead.rows[0].cells].slice(input.closest("td").cellIndex + 1);
  const inputs = columns.flatMap(({ cellIndex }) => [...table.rows].map((row) => inputAt(row, cellIndex)));
  return inputs.find((each) => each && isBlank(each));
}

/** Find a stack's first unfinished determination, starting at `from`. Return the blank after its last filled cell. */
function resumeStack(part, from = 1) {
  const inputs = cellsOf(part.querySelector("[data-layout=stack]"));
  for (let number = from; number <= countIn(part); number++) {
    const column = inputs.filter((input) => placeOf(input).number === number);
    const next = column.slice(column.map((input) => Boolean(input.value)).lastIndexOf(true) + 1).find(isBlank);
    const needed = column.find((input) => isNeeded(input) && isUsual(input));
    if (needed) return next ?? needed;
  }
  return null;
}

/** Return the next reading of each running test, the soonest first. */
export function nextReadings() {
  const candidates = [...parts.entries()].flatMap(([id, part], order) => {
    const inputs = cellsOf(part);
    const hasBegun = inputs.some((input) => input.value || hasStarted(id));
    if (hasEnded(id) || !hasBegun) return [];
    const read = inputs.filter((input) => input.value && placeOf(input).cell === state.timing.reading);
    const number = Math.max(0, ...read.map((input) => placeOf(input).number)) + 1;
    const [at, time] = stored.get(id).clock.due[number] ?? [Infinity];
    return [{ part, number, order, at, time }];
  });
  return candidates.sort((a, b) => (a.at === b.at ? a.number - b.number || a.order - b.order : a.at - b.at));
}

/** Return the input of the reading that is due soonest, or of the one after `passing`. Add rows as needed. */
function nextReading(passing) {
  const inputs = nextReadings().map(({ part, number }) => {
    if (number > countIn(part)) addRepeat(part);
    return cellAt(part, number, state.timing.reading);
  });
  return inputs[(inputs.indexOf(passing) + 1) % inputs.length];
}

/** Return the row's input for the first carried-down value, such as the temperature, that nobody has typed yet. */
function uncarried(part, number, after) {
  const cells = state.timing.carried.slice(state.timing.carried.indexOf(after) + 1);
  const isGiven = (cell) =>
    cellsOf(part).some((input) => input.value && placeOf(input).cell === cell && placeOf(input).number <= number);
  const lacking = cells.find((cell) => !isGiven(cell));
  return lacking && cellAt(part, number, lacking);
}

/** Return the input for a test's first reading if it is empty and the specimen's own cells are filled, or else null. */
export function firstReading(part) {
  const isSetUp = !cellsOf(part.querySelector("[data-layout=stack]")).some(isNeeded);
  const reading = cellAt(part, 1, state.timing.reading);
  return isSetUp && !reading.value ? reading : null;
}

/** Return the blank at which to carry on in a test's stack, or null if the test needs nothing there. */
function toSetUp(part) {
  const isDone = parts.size > 1 && stored.get(testOf(part)).progress === "complete";
  return cellsOf(part).length && !isDone ? resumeStack(part) : null;
}

function nextInSeries(input) {
  const [part, { number, cell }] = [partOf(input), placeOf(input)];
  const reading = cellAt(part, number, state.timing.reading);
  if (cell === state.timing.clock) return reading;
  if (input === reading && !input.value) return nextReading(input);
  const isSettingUp = number === 1 && !reading.value;
  const clock = cellAt(part, number, state.timing.clock);
  const untimed = reading.value && !clock.value && !clock.placeholder && clock;
  return untimed || uncarried(part, number, cell) || (isSettingUp && firstOf(partsAfter(part), toSetUp)) || nextReading();
}

function nextInStack(input) {
  const part = partOf(input);
  const below = neighbour(input, 1, isUsual);
  if (below) return below;
  if (state.timing) return uncarried(part, 1) ?? firstOf(partsAfter(part), toSetUp) ?? nextReading();
  return resumeStack(part, placeOf(input).number + 1) ?? firstOf(partsAfter(part), toSetUp);
}

/** Return the element that Enter (direction 1) or Shift Enter (-1) moves to from this input. */
export function after(input, direction) {
  if (direction < 0) return neighbour(input, -1) ?? input;
  const moves = { rows: () => neighbour(input, 1) ?? nextColumn(input), stack: nextInStack, series: nextInSeries };
  return moves[layoutOf(input)](input) ?? document.getElementById("keys");
}

/** Return the first required cell that is empty, or the start of its row if the whole row is empty. */
function resumeRows(inputs) {
  const needed = inputs.find(isNeeded);
  const row = needed ? cellsOf(needed.closest("tr")) : [];
  return row.some((input) => input.value) ? needed : row[0];
}

/** Return the input that gets the cursor when the page opens. */
export function start() {
  const inputs = [...parts.values()].flatMap(cellsOf);
  if (!inputs.length) return null;
  if (layoutOf(inputs[0]) === "rows") return resumeRows(inputs) ?? inputs[0];
  const isUnderWay = (input) => input.value && state.timing?.reading === placeOf(input).cell && !hasEnded(testOf(input));
  if (inputs.some(isUnderWay)) return nextReading();
  return firstOf([...parts.values()], toSetUp) ?? (state.timing && nextReading()) ?? inputs[0];
}
