// Drawing a worksheet from two things: what the server holds, and what waits in the outbox.

import { button, element, remark } from "./elements.js";
import { inputsOf } from "./grid.js";
import * as outbox from "./outbox.js";

export const state = JSON.parse(document.getElementById("state").textContent);
export const stored = new Map(state.tests.map((test) => [test.id, test]));
export const sheet = document.getElementById("worksheet");
/** Inputs with typing that has not been left yet. Drawing never touches them. */
export const editing = new Set();

const NOTHING = { text: "", seen: "", was: [], from_register: false };

export function placeOf(input) {
  const [test, number, cell, position] = input.name.slice(1).split("-");
  return { test: Number(test), number: Number(number), cell, position: Number(position) };
}

export const savedIn = (input) => stored.get(placeOf(input).test).cells[input.name.replace(/^t\d+-/, "")] ?? NOTHING;
export const rowOf = (row) => stored.get(Number(row.dataset.test)).rows[row.dataset.number];
export const rowsOf = (test) => [...sheet.querySelectorAll(`tr[data-test="${test}"]`)];

/** The outbox's items for this input, oldest first, each with its own entry. */
export function unsentIn(input, items = outbox.mine()) {
  const { test, number, cell, position } = placeOf(input);
  return items
    .filter((item) => item.test === test && item.number === number)
    .map((item) => ({ item, entry: item.entries?.find((e) => e.cell === cell && e.position === position) }))
    .filter(({ entry }) => entry);
}

export function addRepeat(test) {
  const last = rowsOf(test).at(-1);
  const row = last.cloneNode(true);
  const number = Number(last.dataset.number) + 1;
  row.dataset.number = number;
  delete row.dataset.drawn;
  row.cells[0].replaceChildren(element("span", { className: "repeat" }, `${state.noun} ${number}`));
  for (const input of row.querySelectorAll("input")) {
    input.name = input.name.replace(/-\d+-/, `-${number}-`);
    input.value = "";
  }
  last.after(row);
  return row;
}

function drawCell(input, items) {
  const saved = savedIn(input);
  const { item, entry } = unsentIn(input, items).at(-1) ?? {};
  const text = entry?.text ?? saved.text;
  if (!editing.has(input) && input.value !== text) {
    input.value = text;
    if (input === document.activeElement) input.select();
  }
  let status = saved.text ? "saved" : "";
  if (item) status = item.problem ? "failed" : outbox.obstacle ? "waiting" : "saving";
  input.parentElement.className = `reading ${status}${saved.from_register && !item ? " filled" : ""}`;
  input.parentElement.querySelector("del").textContent = saved.was.join(" ");
  input.title = { saved: "Saved", saving: "Saving", waiting: "Kept in this browser", failed: "Not saved" }[status] ?? "";
  input.ariaInvalid = status === "failed";
}

function drawRow(row, items, actions) {
  const shown = rowOf(row);
  const own = items.filter((item) => item.number === Number(row.dataset.number));
  for (const input of inputsOf(row)) drawCell(input, own);
  row.querySelectorAll("td.result").forEach((cell, index) => (cell.textContent = shown?.results[index] ?? ""));
  row.classList.toggle("excluded", Boolean(shown?.excluded));

  // Its buttons are replaced only when they change, since one may have the focus.
  const problems = own.filter((item) => item.problem);
  const signature = JSON.stringify([shown?.findings, shown?.mends, shown?.excluded, problems]);
  if (row.dataset.drawn === signature) return;
  row.dataset.drawn = signature;
  const isOpen = inputsOf(row).length > 0;
  const mends = (isOpen ? (shown?.mends ?? []) : []).map((mend, _, all) =>
    button(all.length > 1 ? `Use ${mend.entries[0].text}` : "Yes, mend it", () => actions.mend(row, mend)),
  );
  row.querySelector(".remarks-cell").replaceChildren(
    ...problems.map((item) => remark("failed", item.problem.message, ...actions.forProblem(item))),
    ...(shown?.excluded ? [remark("excluded", shown.excluded)] : []),
    ...(shown?.findings ?? []).map(({ level, text }, index) => remark(level, text, ...(index ? [] : mends))),
  );
  if (!isOpen) return;
  const repeat = button("Repeat", () => actions.repeat(row));
  const exclude = button(shown?.excluded ? "Include" : "Exclude", () => actions.exclude(row));
  repeat.tabIndex = exclude.tabIndex = -1; // they have keys of their own
  row.querySelector(".row-actions").replaceChildren(repeat, exclude);
}

export function draw(actions) {
  const items = outbox.mine().filter((item) => stored.has(item.test));
  for (const [id, test] of stored) {
    const own = items.filter((item) => item.test === id);
    const last = Math.max(...Object.keys(test.rows), ...own.map((item) => item.number));
    while (rowsOf(id).length < last) addRepeat(id);
    for (const row of rowsOf(id)) drawRow(row, own, actions);
  }
  const failed = items.filter((item) => item.problem).length;
  const waiting = items.length - failed;
  const parts = [waiting && `${waiting} saving`, failed && `${failed} not saved`].filter(Boolean);
  document.getElementById("progress").textContent = parts.join(", ") || "All saved";
  document.getElementById("submit").disabled = items.length > 0;
}
