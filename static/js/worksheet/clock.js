// Starts and ends a test that is read against a clock, and shows which reading is due and which has the cursor.

import { ask } from "./question.js";
import { hasEnded, hasStarted, setDetail } from "./details.js";
import { addRepeat } from "./extra_cells.js";
import { cellAt, cellsOf, countIn, editing, isCell, partOf, parts, placeOf, sheet, state, stored, testOf } from "./state.js";

const SOON_MS = 30 * 1000;
const serverAhead = state.now - Date.now(); // A bench PC's clock is often wrong.
const bar = document.getElementById("timing");

export async function startClock(part) {
  const id = testOf(part);
  const question = `The clock for ${part.dataset.sample} has already been started. Restart it?`;
  if (hasStarted(id) && !(await ask(question, ["Restart from now"], { escape: "Keep the start time" }))) return;
  setDetail(id, "started_at", "now", "Start");
  cellAt(part, 1, state.timing.reading).focus();
}

/** Return one row of a test, with its minutes and, if the clock has started, how long is left until it is due. */
function timedRow(part, number) {
  const { due, offered } = stored.get(testOf(part)).clock;
  const [at, time] = due[number] ?? [];
  const minutes = cellAt(part, number, state.timing.clock)?.value || offered[`${number}-${state.timing.clock}-1`];
  return { part, number, minutes, time, at, left: at - serverAhead - Date.now() };
}

/** Return the next reading of each running test, the soonest first. */
function nextReadings() {
  const running = [...parts.values()].filter((part) => cellsOf(part).length && !hasEnded(testOf(part)));
  const rows = running.map((part) => {
    const read = cellsOf(part).filter((input) => input.value && !editing.has(input) && placeOf(input).cell === state.timing.reading);
    return timedRow(part, Math.max(0, ...read.map((input) => placeOf(input).number)) + 1);
  });
  return rows.filter(({ time }) => time).sort((a, b) => a.at - b.at);
}

/** Return the input of the reading that is due soonest, adding its row if need be. Return nothing if no clock runs. */
export function dueReading() {
  const [next] = state.timing ? nextReadings() : [];
  if (next && next.number > countIn(next.part)) addRepeat(next.part);
  return next && cellAt(next.part, next.number, state.timing.reading);
}

export const goToDueReading = () => dueReading()?.focus();

function inWords(ms) {
  const seconds = Math.round(Math.abs(ms) / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const length = hours ? `${hours} h ${minutes} min` : `${minutes ? `${minutes} min ` : ""}${seconds % 60} s`;
  return ms < 0 ? `${length} ago` : `in ${length}`;
}

function nameOf({ minutes, number }) {
  if (!minutes) return `reading ${number}`;
  return `${minutes}${/\d$/.test(minutes) ? " min" : ""} reading`;
}

const whenDue = ({ time, left }) => `due at ${time} (${inWords(left)})`;

/** Say in the bar above the sheet which reading has the cursor, and which is due next if that is another. */
function drawBar(next) {
  const input = document.activeElement;
  const isInRow = isCell(input) && input.closest("[data-layout=series]");
  const here = isInRow && timedRow(partOf(input), placeOf(input).number);
  const isAtNext = here && here.part === next?.part && here.number === next.number;
  const named = (row) => `${row.part.dataset.sample}, ${nameOf(row)}`;
  const [cursor, due] = bar.querySelectorAll("p");
  if (!here) cursor.textContent = "";
  else if (placeOf(input).cell === state.timing.reading) {
    cursor.textContent = `You are entering ${named(here)}${here.time ? `, ${whenDue(here)}` : ""}.`;
  } else {
    const { label } = input.closest("table").querySelector(`th[data-cell="${placeOf(input).cell}"]`).dataset;
    cursor.textContent = `You are entering the ${label.toLowerCase()} for ${named(here)}.`;
  }
  if (isAtNext) due.textContent = "No other reading is due before this one.";
  else due.textContent = next ? `The reading due soonest is ${named(next)}, ${whenDue(next)}.` : "No reading is due.";
  bar.classList.toggle("elsewhere", Boolean(next && here && !isAtNext));
  bar.querySelector("button").disabled = !next;
}

export function drawClocks() {
  const next = nextReadings();
  for (const [id, part] of parts) {
    const line = part.querySelector(".clock .next");
    if (!line) continue;
    for (const cell of part.querySelectorAll("tbody th.due")) {
      const { number } = cell.parentElement.dataset;
      cell.textContent = stored.get(id).clock.due[number]?.[1] ?? number;
    }
    part.querySelector("[data-ends]").textContent = hasEnded(id) ? "Resume the test" : "End the test";
    part.querySelector("[data-starts]").hidden = hasEnded(id) || hasStarted(id);
    const own = next.find((each) => each.part === part);
    const idle = hasStarted(id) || hasEnded(id) ? "" : "The clock has not been started.";
    line.textContent = own ? `The ${nameOf(own)} is ${whenDue(own)}.` : idle;
    line.classList.toggle("soon", own?.left < SOON_MS);
  }
  if (bar) drawBar(next[0]);
}

for (const [id, part] of parts) {
  part.querySelector("[data-starts]")?.addEventListener("click", () => startClock(part));
  part.querySelector("[data-ends]")?.addEventListener("click", () => setDetail(id, "is_ended", hasEnded(id) ? "" : "on", "Ended"));
}
if (bar) {
  bar.querySelector("button").addEventListener("click", goToDueReading);
  sheet.addEventListener("focusin", drawClocks);
  setInterval(drawClocks, 1000);
}
