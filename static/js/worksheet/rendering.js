// Draws a sheet from what the server holds and what waits in the outbox.

import { button, capitalised, counted, element, isBroken } from "../elements.js";
import * as outbox from "../outbox.js";
import { addRepeat, reach } from "./extra_cells.js";
import { drawRemarks } from "./remarks.js";
import { cellsOf, countIn, editing, keyOf, parts, savedIn, stored, unsentIn } from "./state.js";

const TITLES = { saved: "Saved", saving: "Saving", waiting: "Kept in this browser", failed: "Not saved" };

function drawCell(input, test, items) {
  const saved = savedIn(input);
  const { item, entry } = unsentIn(input, items).at(-1) ?? {};
  const [cell, text] = [input.parentElement, entry?.text ?? saved.text];
  input.placeholder = test.clock?.offered[keyOf(input)] ?? "";
  input.tabIndex = "spare" in input.dataset ? -1 : 0;
  cell.querySelector("del").textContent = saved.was.join(" ");
  // Keep the hidden input current, in case the plain form has to take over.
  cell.querySelector("[type=hidden]").value = saved.seen && `${saved.seen} ${saved.text}`;
  if (editing.has(input)) return;
  if (input.value !== text) {
    input.value = text;
    if (input === document.activeElement) input.select();
  }
  let status = saved.text ? "saved" : "";
  if (item) status = item.problem ? "failed" : outbox.obstacle ? "waiting" : "saving";
  cell.className = `reading ${status}${saved.from_register && !item ? " filled" : ""}`;
  input.title = TITLES[status] ?? "";
  input.setAttribute("aria-invalid", status === "failed");
}

function drawDeterminations(part, test, actions) {
  const numberOf = (inside) => Number(inside.closest("[data-number]").dataset.number);
  for (const cell of part.querySelectorAll("[data-result]")) {
    cell.textContent = test.rows[numberOf(cell)]?.results[cell.dataset.result] ?? "";
  }
  for (const cell of part.querySelectorAll("[data-running]")) {
    cell.textContent = test.rows[1]?.running[cell.parentElement.dataset.cell]?.[cell.dataset.running] ?? "";
  }
  for (const cell of part.querySelectorAll("[data-whole]")) {
    const figure = numberOf(cell) === 1 && test.figures.find(({ name }) => name === cell.dataset.whole);
    cell.textContent = figure?.number ?? "";
  }
  for (const each of part.querySelectorAll("[data-number]")) {
    each.classList.toggle("excluded", Boolean(test.rows[each.dataset.number]?.excluded));
  }
  for (const cell of actions.isOpen(part) ? part.querySelectorAll(".row-actions") : []) {
    const number = numberOf(cell);
    const row = test.rows[number];
    const buttons = [
      ...(part.matches("tbody") && part.dataset.most !== "1" ? [button("Repeat", () => actions.repeat(part))] : []),
      ...(row ? [button(row.excluded ? "Include" : "Exclude", () => actions.exclude(part, number))] : []),
    ];
    const signature = `${number} ${buttons.map((each) => each.textContent)}`;
    for (const each of buttons) each.tabIndex = -1; // Tab skips them, since they have Alt keys.
    if (cell.drawnAs !== signature) cell.replaceChildren(...buttons);
    cell.drawnAs = signature;
  }
}

function drawResult(part, test) {
  const figures = test.figures.map(({ label, number, assumed }) => {
    const value = element("dd", {}, element("b", {}, number + (assumed ? "*" : "")), ` ${label.unit}`);
    return element("div", {}, element("dt", {}, label.title), value);
  });
  part.querySelector("[data-figures]").replaceChildren(...figures);
  part.querySelector("[data-stated]").textContent = test.details.join(" ");
  part.querySelector("[data-needs]").textContent = test.needs.join(" ");
  const chart = part.querySelector("[data-chart]");
  if (chart.drawnAs !== test.chart) chart.innerHTML = chart.drawnAs = test.chart; // This SVG comes from the server, so it is safe.
  const tag = part.querySelector("[data-progress]") ?? document.querySelector("h1 [data-progress]");
  tag.textContent = capitalised(test.progress);
  tag.className = `tag ${test.progress.replace(" ", "-")}`;
  const repeat = part.querySelector("[data-repeats]");
  if (repeat) repeat.hidden = countIn(part) >= Number(part.dataset.most);
}

function drawPart(part, test, items, actions) {
  const last = Math.max(...Object.keys(test.rows), ...items.map((item) => item.number ?? 0));
  while (actions.isOpen(part) && countIn(part) < last && addRepeat(part));
  const savedSlots = Object.keys(test.cells).map((key) => key.split("-"));
  const unsentSlots = items.flatMap(({ number, entries = [] }) => entries.map(({ cell, position }) => [number, cell, position]));
  for (const [number, cell, position] of [...savedSlots, ...unsentSlots]) if (position > 1) reach(part, number, cell, position);
  for (const input of cellsOf(part)) drawCell(input, test, items);
  drawDeterminations(part, test, actions);
  if (part.matches("section")) drawResult(part, test);
  drawRemarks(part, test, items.filter((item) => item.problem && item.number), actions);
}

/** Return the words for these outbox items: "3 readings", or "3 changes" if some are not readings. */
function subjectOf(items) {
  const noun = items.every((item) => item.kind === "cells") ? "reading" : "change";
  return { name: counted(items.length, noun), is: items.length === 1 ? "is" : "are" };
}

function waitingSentence(items) {
  const { name, is } = subjectOf(items);
  if (outbox.obstacle === "offline") return `Offline: ${name} ${is} kept in this browser.`;
  if (outbox.obstacle === "login") return `Logged out: ${name} ${is} kept in this browser.`;
  return `Saving ${name}…`;
}

function failedSentence(items) {
  const { name, is } = subjectOf(items);
  return `${name} ${is} not saved.`;
}

export function draw(actions) {
  if (isBroken()) return;
  const items = outbox.mine().filter((item) => stored.has(item.test));
  for (const [id, test] of stored) {
    drawPart(parts.get(id), test, items.filter((item) => item.test === id), actions);
  }
  const failed = items.filter((item) => item.problem);
  const waiting = items.filter((item) => !item.problem);
  const sentences = [waiting.length && waitingSentence(waiting), failed.length && failedSentence(failed)];
  const progress = document.getElementById("progress");
  progress.textContent = sentences.filter(Boolean).join(" ") || "All saved";
  progress.classList.toggle("why", failed.length > 0);
  const submit = document.getElementById("submit");
  if (submit) submit.disabled = failed.length > 0 || Boolean(waiting.length && outbox.obstacle);
}
