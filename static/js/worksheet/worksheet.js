// Handles what a person does on a worksheet or on one test's page: typing, pasting, keys and buttons.

import { ask } from "./question.js";
import { button, isBroken } from "../elements.js";
import { attach, focus, neighbour } from "../grid/moving_and_pasting.js";
import * as outbox from "../outbox.js";
import { drawClocks, dueReading, goToDueReading, startClock } from "./clock.js";
import { commitDetails, drawDetails, focusKept } from "./details.js";
import { addRepeat, furtherReading, removeUnasked } from "./extra_cells.js";
import { afterEnter, afterTab, start } from "./cursor.js";
import { previewPaste } from "./paste_preview.js";
import { paper } from "./from_paper.js";
import { cellAt, cellsOf, editing, isCell, partOf, parts, placeOf, savedIn, send, sheet, state, stored, testOf, unsentIn } from "./state.js";
import { draw } from "./rendering.js";

const EXCLUSIONS = ["Spilt", "Wrong specimen", "Not representative"];
const LONGEST_WAIT_MS = 5000;
const balanceMode = document.getElementById("balance-mode");

function redraw() {
  draw(actions);
  if (state.timing) drawClocks();
}

/** Return the question that asks for a correction's reason, such as "Clear 3000 g?". */
function correctionQuestion(input, oldText, newText) {
  const withUnit = (text) => (input.dataset.unit && /^[-+\d.,]+$/.test(text) ? `${text} ${input.dataset.unit}` : text);
  const question = newText ? `Replace ${withUnit(oldText)} with ${withUnit(newText)}?` : `Clear ${withUnit(oldText)}?`;
  return `${question} Give a reason.`;
}

/** Put an input's text in the outbox. Return the item if it is a correction that waits for a reason, or else null. */
function commit(input) {
  if (isBroken() || !editing.has(input)) return null;
  const { number, cell, position } = placeOf(input);
  const text = input.value.trim();
  for (const { item } of unsentIn(input)) if (outbox.isRefused(item)) outbox.discard(item);
  const pending = unsentIn(input).at(-1)?.entry;
  const old = pending ? { text: pending.text, seen: pending.token } : savedIn(input);
  const needsReason = old.text && !old.from_register;
  const item = text !== old.text && send(partOf(input), `${input.getAttribute("aria-label").toLowerCase()} “${text}”`, {
    kind: "cells",
    number,
    entries: [{ cell, position, text, seen: old.seen, token: outbox.newToken() }],
    paper: paper(),
    problem: needsReason ? { status: "reason", message: correctionQuestion(input, old.text, text) } : undefined,
  });
  editing.delete(input); // This comes after storing, so that the text stays if storing throws.
  redraw();
  return item?.problem ? item : null;
}

async function askReason(items) {
  const question = items.length > 1 ? `Replace ${items.length} saved readings? Give a reason.` : items[0].problem.message;
  const needsEnter = items.some((item) => item.entries[0].cell in state.fills);
  const reason = await ask(question, state.reasons, { other: "Write another reason", escape: "Keep the earlier reading", needsEnter });
  for (const item of items) {
    if (reason) outbox.tryAgain(item, { reason });
    else outbox.discard(item);
  }
}

/** Resolve a conflict by sending this person's entry again, to replace the other person's reading. */
function overrule(item) {
  const { key, theirs } = item.problem;
  const clashes = (entry) => key === `${item.number}-${entry.cell}-${entry.position}`;
  const entries = item.entries.map((entry) => (clashes(entry) ? { ...entry, seen: theirs.seen } : entry));
  outbox.tryAgain(item, { entries, reason: item.reason ?? `Chosen over ${theirs.text || "a blank"}` });
}

const conflictChoices = (item) => [
  `Keep theirs: ${item.problem.theirs.text || "blank"}`,
  `Use mine: ${item.entries[0].text || "blank"}`,
];

async function askWhich(item) {
  const choices = conflictChoices(item);
  const chosen = await ask(item.problem.message, choices, { escape: "Decide later" });
  if (chosen === choices[0]) outbox.discard(item);
  if (chosen === choices[1]) overrule(item);
}

const actions = {
  isOpen: (part) => cellsOf(part).length > 0,
  forProblem(item) {
    const discard = (text) =>
      button(text, () => {
        outbox.discard(item);
        const [entry] = item.entries ?? [];
        if (entry) cellAt(parts.get(item.test), item.number, entry.cell, entry.position)?.focus();
      });
    if (item.problem.status === "reason") return [button("Give a reason", () => askReason([item])), discard("Discard")];
    if (item.problem.status !== "conflict") {
      const again = () => outbox.tryAgain(item, item.paper && paper() ? { paper: paper() } : {});
      return [button("Try again", again), discard("Discard")];
    }
    const [theirs, mine] = conflictChoices(item);
    return [discard(theirs), button(mine, () => overrule(item))];
  },
  mend(part, number, mend) {
    outbox.putMend(testOf(part), number, mend, `${part.dataset.sample}, ${mend.reason.toLowerCase()}`);
    const { cell, position } = mend.entries.find((entry) => !entry.text) ?? mend.entries[0];
    focus((cell === state.timing?.clock && dueReading()) || cellAt(part, number, cell, position));
  },
  async chooseMend(part, number) {
    const mends = stored.get(testOf(part)).rows[number]?.mends ?? [];
    const choices = mends.map((mend) => mend.action);
    const chosen = mends.length > 1 ? await ask("Which correction is right?", choices, { escape: "None of these" }) : choices[0];
    if (chosen) actions.mend(part, number, mends[choices.indexOf(chosen)]);
  },
  repeat(part) {
    const number = addRepeat(part);
    redraw();
    focus(cellsOf(part).find((input) => placeOf(input).number === number));
  },
  async exclude(part, number) {
    const options = { other: "Write another reason", escape: "Do not exclude it" };
    const isExcluded = stored.get(testOf(part)).rows[number]?.excluded;
    const reason = isExcluded ? "" : await ask(`Why exclude ${state.noun.toLowerCase()} ${number} from the result?`, EXCLUSIONS, options);
    if (reason !== null) send(part, reason ? "exclusion" : "inclusion", { kind: "exclude", number, reason });
  },
};

async function enter(input, direction) {
  const wasEdited = editing.has(input);
  commit(input);
  const { item } = unsentIn(input).at(-1) ?? {};
  if (item?.problem?.status === "reason") await askReason([item]);
  else if (item?.problem?.status === "conflict" && !wasEdited) await askWhich(item);
  afterEnter(input, direction).focus();
}

async function paste(rows, first) {
  const placed = await previewPaste(rows, first);
  for (const { input, text } of placed) editing.add(Object.assign(input, { value: text }));
  const corrections = placed.map(({ input }) => commit(input)).filter(Boolean);
  if (corrections.length) askReason(corrections);
}

function addFurtherReading(input) {
  const further = furtherReading(input);
  redraw();
  focus(further);
}

/** Handle a heading's + button, for the determination that has the cursor, or else for the first. */
function addFurtherUnder(heading) {
  const table = heading.closest("table");
  const inputs = cellsOf(table).filter((input) => placeOf(input).cell === heading.dataset.cell);
  const current = isCell(document.activeElement) && placeOf(document.activeElement);
  const isCurrent = (input) => placeOf(input).test === current.test && placeOf(input).number === current.number;
  if (inputs.length) addFurtherReading(inputs.find(isCurrent) ?? inputs[0]);
}

/** Delay a click that leaves the page until the outbox is sent, so that the next page shows the last reading. */
function leaveAfterSaving(event) {
  const isSending = () => !outbox.obstacle && outbox.mine().some((item) => stored.has(item.test) && !item.problem);
  const target = event.currentTarget;
  if (isBroken() || target.hasWaited || !isSending() || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const began = Date.now();
  const timer = setInterval(() => {
    const mayGiveUp = target.matches("a") && Date.now() - began > LONGEST_WAIT_MS;
    if (isSending() && !mayGiveUp) return;
    clearInterval(timer);
    target.hasWaited = true;
    target.click();
    target.hasWaited = false;
  }, 50);
}

for (const table of sheet.querySelectorAll("table[data-layout]")) {
  attach(table, { below: (input) => neighbour(input, 1), enter, paste, tabMovesDown: () => balanceMode.checked });
}
for (const part of parts.values()) part.querySelector("[data-repeats]")?.addEventListener("click", () => actions.repeat(part));
for (const each of sheet.querySelectorAll("button.add-reading")) {
  each.addEventListener("mousedown", (event) => event.preventDefault()); // This leaves the cursor in its cell.
  each.addEventListener("click", () => addFurtherUnder(each.closest("th")));
}
for (const each of document.querySelectorAll("[data-after-saving]")) each.addEventListener("click", leaveAfterSaving);
sheet.addEventListener("submit", (event) => isBroken() || event.preventDefault());
sheet.addEventListener("input", (event) => isCell(event.target) && editing.add(event.target));
sheet.addEventListener("focusout", (event) => {
  const correction = commit(event.target);
  if (correction && document.hasFocus()) setTimeout(() => askReason([correction]));
});
sheet.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!isCell(input) || isBroken()) return;
  const keys = {
    KeyR: actions.repeat,
    KeyX: actions.exclude,
    KeyM: actions.chooseMend,
    KeyA: () => addFurtherReading(input),
    KeyB: (part) => (part.querySelector(".remarks button") ?? sheet.querySelector(".remarks button"))?.focus(),
    KeyS: state.timing && startClock,
    KeyN: state.timing && goToDueReading,
  };
  const action = event.altKey && keys[event.code];
  const next = event.key === "Tab" && !event.defaultPrevented && afterTab(input, event.shiftKey ? -1 : 1);
  if (event.key === "Escape" && editing.delete(input)) redraw();
  else if (next) {
    event.preventDefault();
    next.focus();
  } else if (action) {
    event.preventDefault();
    if (!commit(input)) action(partOf(input), placeOf(input).number);
  }
});
addEventListener("pagehide", () => {
  [...editing].forEach(commit);
  commitDetails();
});
addEventListener("pageshow", (event) => event.persisted && location.reload());

balanceMode.checked = localStorage.getItem("soilweb.balanceMode") === "true";
balanceMode.addEventListener("change", () => localStorage.setItem("soilweb.balanceMode", balanceMode.checked));
document.documentElement.classList.add("scripted");
removeUnasked();

outbox.listen((item, answer) => {
  if (stored.has(answer?.test?.id)) stored.set(answer.test.id, answer.test);
  drawDetails(answer && { id: item.test, details: answer.details });
  redraw();
});
// A cell may hold unsaved text already: the plain form was refused, or someone typed before this script ran.
for (const input of cellsOf(sheet)) if (input.value !== savedIn(input).text) editing.add(input);
const early = editing.has(document.activeElement) && document.activeElement;
for (const input of editing) if (input !== early) commit(input);
commitDetails();
drawDetails();
redraw();
// A refusal's link names the field to put right, and the cursor starts there.
if (!early) (focusKept() || document.getElementById(location.hash.slice(1)) || dueReading() || start())?.focus();
