// Lists this person's recent weighings, with buttons to undo each one.
//
// The browser remembers only what was typed, and in which order. What became of each weighing is read from
// the outbox while it is there, and from the server after that.

import { button, element, remark } from "../elements.js";
import * as outbox from "../outbox.js";
import { note, places, refresh, tests } from "./stored.js";

const KEY = `soilweb.weighed.${document.getElementById("outbox").dataset.user}`;
const MOST_LINES = 50;
const KEPT_MS = 12 * 60 * 60 * 1000;

const log = document.querySelector("#weighed tbody");
let page;

/** Return the recent weighings, oldest first, after adding the outbox's new ones to those that are remembered. */
function recent(items) {
  const all = JSON.parse(localStorage.getItem(KEY)) ?? [];
  const isAmong = (list, { token }) => list.some((each) => each.token === token);
  const added = items.filter((item) => item.kind === "oven" && !isAmong(all, item));
  all.push(...added.map(({ token, tin, mass, typedAt, description }) => ({ token, tin, mass, typedAt, description })));
  const isRecent = (each, index) => index >= all.length - MOST_LINES && Date.now() - each.typedAt < KEPT_MS;
  const kept = all.filter((each, index) => isRecent(each, index) || isAmong(items, each));
  if (added.length) localStorage.setItem(KEY, JSON.stringify(kept));
  return kept;
}

/** Return the tokens of the weighings that have left the outbox without this page seeing their answers. */
function unknown() {
  const items = outbox.mine();
  const tokens = recent(items).map(({ token }) => token);
  return tokens.filter((token) => !places.has(token) && !items.some((item) => item.token === token));
}

/** Give a button the class by which `onKey` finds it for Alt and that letter. */
const keyed = (key, made) => Object.assign(made, { className: `${made.className} key-${key}` });
const cell = (className, ...children) => element("td", { className }, ...children);
const beneath = (nodes) => element("tr", { className: "remarks" }, element("td", { colSpan: 5 }, element("div", {}, ...nodes)));
const keyOf = ({ number, cell: name, position }) => `${number}-${name}-${position}`;
const struck = (weighing) => element("del", {}, weighing.mass);

function action(text, act) {
  return button(text, () => {
    page.carryOn();
    act();
  });
}

function line(weighing, mass, status, buttons = []) {
  const test = tests.get(places.get(weighing.token)?.id);
  const sample = test ? element("a", { href: test.url }, test.sample) : "";
  const tin = element("th", { scope: "row" }, weighing.tin);
  return element("tr", {}, tin, cell("number", mass), cell("", status), cell("", sample), cell("row-actions", ...buttons));
}

/** Undo a weighing. `seen` is the token of the reading that its line shows, which may be a correction of it. */
function undo(weighing, reason, seen) {
  const [items, place] = [outbox.mine(), places.get(weighing.token)];
  if (items.some((item) => item.token === weighing.token && outbox.isRefused(item))) places.set(weighing.token, null);
  // The undo also covers this person's corrections that have had no answer yet.
  const corrections = items.filter((item) => place && item.test === place.id && item.number === place.number);
  const entries = corrections.flatMap((item) => item.entries ?? []).filter((entry) => entry.cell === place.cell && entry.position === place.position);
  outbox.discard(weighing, { reason, seen, seenBefore: entries.map((entry) => entry.token) });
}

function retype(weighing, seen, isRefused) {
  undo(weighing, "Wrong tin", seen);
  page.retype(weighing, seen ?? weighing.movedFrom ?? weighing.token, isRefused);
}

const undoButtons = (weighing, seen) => [
  keyed("z", action("Undo", () => undo(weighing, "Undone at the oven", seen))),
  keyed("w", action("Wrong tin", () => retype(weighing, seen))),
];

/** Return a button for each choice. Alt M works only when there is one. Among several, the person must choose. */
const choiceButtons = (choices) => choices.map(([text, act]) => keyed(choices.length > 1 ? "" : "m", action(text, act)));

function answersTo(item) {
  const { status, choices } = item.problem;
  if (status === "refused") return [action("Type it again", () => retype(item, undefined, true))];
  if (!choices) return choiceButtons([["Try again", () => outbox.tryAgain(item)]]);
  return [
    ...choiceButtons(Object.entries(choices).map(([chosen, text]) => [text, () => outbox.tryAgain(item, { chosen })])),
    action("The mass of another tin", () => retype(item)),
    action("A mistake: discard it", () => undo(item)),
  ];
}

function unsavedLines(item) {
  if (!item.problem) return [line(item, item.mass, outbox.obstacle ? "Kept in this browser" : "Saving…", undoButtons(item))];
  return [line(item, item.mass, "Not saved", undoButtons(item)), beneath([remark("failed", item.problem.message, ...answersTo(item))])];
}

function savedLines(weighing, place, saved) {
  const row = tests.get(place.id).rows[place.number];
  const status = place.position > 1 ? `✓ Saved as weighing ${place.position}` : "✓ Saved";
  const top = line(weighing, saved.text, `${status}${row.summary && `: ${row.summary}`}`, undoButtons(weighing, saved.seen));
  const accept = (mend) => {
    outbox.putMend(place.id, place.number, mend, `Tin ${weighing.tin}, ${mend.reason.toLowerCase()}`);
    if (mend.entries.every((entry) => !entry.text)) page.weighAgain(weighing);
  };
  const mends = choiceButtons(row.mends.map((mend) => [mend.action, () => accept(mend)]));
  const findings = row.findings.map(({ level, text }, index) => remark(level, text, ...(index ? [] : mends)));
  return findings.length ? [top, beneath(findings)] : [top];
}

/** Return a weighing's table rows. `later` holds the weighings that were typed after it. */
function linesOf(weighing, later, items) {
  if (items.some((item) => item.undoes === weighing.token && !item.problem)) {
    return [line(weighing, struck(weighing), outbox.obstacle ? "Undone here. The server will be told" : "Undoing…")];
  }
  const unsaved = items.find((item) => item.token === weighing.token);
  if (unsaved) return unsavedLines(unsaved);
  if (!places.has(weighing.token)) return [line(weighing, weighing.mass, "Checking with the server…", undoButtons(weighing))];
  const place = places.get(weighing.token);
  const saved = place && tests.get(place.id)?.cells[keyOf(place)];
  const hasTakenItsCell = (other) => other?.id === place.id && keyOf(other) === keyOf(place);
  if (!saved?.text || later.some(({ token }) => hasTakenItsCell(places.get(token)))) return [line(weighing, struck(weighing), "Undone")];
  return savedLines(weighing, place, saved);
}

/** Return a weighing's rows, with the reason beneath them if it could not be undone. */
function withRefusedUndo(weighing, [top, ...rest], items) {
  const item = items.find((each) => each.undoes === weighing.token && outbox.isRefused(each));
  if (!item) return [top, ...rest];
  const why = remark("failed", `This weighing was not undone. ${item.problem.message}`, action("Dismiss", () => outbox.discard(item)));
  return [top, beneath([why]), ...rest];
}

function refusedMend(item) {
  const buttons = [action("Try again", () => outbox.tryAgain(item)), action("Discard", () => outbox.discard(item))];
  return beneath([remark("failed", `${item.description}. ${item.problem.message}`, ...buttons)]);
}

/** Draw the last weighing first, then any others that need an answer, and then the rest. */
function draw() {
  const items = outbox.mine();
  const weighings = recent(items);
  const [last = [], ...earlier] = weighings.map((each, index) => withRefusedUndo(each, linesOf(each, weighings.slice(index + 1), items), items)).reverse();
  const hasFailed = (rows) => Boolean(rows[1]?.querySelector(".failed"));
  const mends = items.filter((item) => item.problem && item.kind === "cells" && item.page === location.pathname);
  const rows = [last, ...earlier.filter(hasFailed), mends.map(refusedMend), ...earlier.filter((each) => !hasFailed(each))].flat();
  // Redraw only after a change, since a button that is replaced under the pointer misses its click.
  const signature = JSON.stringify([rows.map((row) => row.textContent), weighings.at(-1)?.token, [...tests.values()].map((test) => test.cells)]);
  if (signature !== log.drawnAs) log.replaceChildren(...rows);
  log.drawnAs = signature;
  log.closest("section").hidden = !rows.length;
  if (unknown().length) refresh(unknown, draw);
}

/** Handle Alt B, which goes to a message's buttons. Alt Z, Alt W and Alt M act only on the last weighing, so that a second press undoes nothing more. */
function onKey(event) {
  if (event.altKey && event.code === "KeyB") log.querySelector(".remarks button")?.focus();
  const key = event.altKey && { KeyZ: "z", KeyW: "w", KeyM: "m" }[event.code];
  if (!key) return;
  event.preventDefault();
  const [top, next] = log.rows;
  const within = next?.matches(".remarks") ? [top, next] : [top];
  within.map((row) => row?.querySelector(`.key-${key}`)).find(Boolean)?.click();
}

/**
 * Draw the list, and keep it up to date. The form supplies three callbacks: `retype(item, …)` puts a weighing
 * back in the form, `weighAgain(item)` puts back only its tin, and `carryOn()` returns the focus to the form.
 */
export function watchLog(callbacks) {
  page = callbacks;
  addEventListener("keydown", onKey);
  outbox.listen((item, answer) => {
    if (answer) note(item, answer);
    draw();
    if (answer && outbox.mine().every((each) => each.problem)) refresh(unknown, draw);
  });
  draw();
}
