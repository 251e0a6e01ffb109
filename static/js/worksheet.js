// What a person can do on a worksheet.

import { ask } from "./ask.js";
import { button, element } from "./elements.js";
import { attach, focus, inputAt, inputsOf, neighbour } from "./grid.js";
import * as outbox from "./outbox.js";
import { addRepeat, draw, editing, placeOf, rowOf, savedIn, sheet, state, stored, unsentIn } from "./worksheet_view.js";

const EXCLUSIONS = ["Spilt", "Wrong specimen", "Not representative"];
const balanceMode = document.getElementById("balance-mode");
const notice = element("p", { className: "flash warning", role: "alert" });
const redraw = () => draw(actions);

/** Put what was typed in the outbox. A correction waits there for its reason, and is returned. */
function commit(input) {
  if (!editing.delete(input)) return null;
  const { test, number, cell, position } = placeOf(input);
  const text = input.value.trim();
  for (const { item } of unsentIn(input)) if (item.problem) outbox.discard(item);
  const pending = unsentIn(input).at(-1)?.entry;
  const old = pending ? { text: pending.text, seen: pending.token } : savedIn(input);
  if (text === old.text) return redraw();

  const item = outbox.put({
    kind: "cells",
    test,
    number,
    entries: [{ cell, position, text, seen: old.seen, token: outbox.newToken() }],
    description: `${input.closest("tr").dataset.sample}, ${input.ariaLabel.toLowerCase()} “${text}”`,
    problem: old.text && !old.from_register
      ? { status: "reason", message: `“${text}” would replace ${old.text}, so it needs a reason.` }
      : undefined,
  });
  return item.problem ? item : null;
}

async function askReason(items) {
  const question = items.length > 1 ? `Why replace ${items.length} saved readings?` : items[0].problem.message;
  const reason = await ask(question, state.reasons, { other: "Write another reason", escape: "Keep what was saved" });
  for (const item of items) {
    if (reason) outbox.put({ ...item, reason, problem: undefined });
    else outbox.discard(item);
  }
}

function overrule(item) {
  const { key, theirs } = item.problem;
  const clashes = (entry) => key === `${item.number}-${entry.cell}-${entry.position}`;
  const entries = item.entries.map((entry) => (clashes(entry) ? { ...entry, seen: theirs.seen } : entry));
  outbox.put({ ...item, entries, reason: item.reason ?? `Chosen over ${theirs.text || "a blank"}`, problem: undefined });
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
  forProblem(item) {
    const discard = (text) => button(text, () => outbox.discard(item));
    if (item.problem.status === "reason") return [button("Give a reason", () => askReason([item])), discard("Discard")];
    if (item.problem.status !== "conflict") {
      return [button("Try again", () => outbox.put({ ...item, problem: undefined })), discard("Discard")];
    }
    const [theirs, mine] = conflictChoices(item);
    return [discard(theirs), button(mine, () => overrule(item))];
  },
  mend(row, mend = rowOf(row)?.mends[0]) {
    const { test, number, sample } = row.dataset;
    if (mend) outbox.putMend(Number(test), Number(number), mend, `${sample}, ${mend.reason.toLowerCase()}`);
  },
  repeat(row) {
    const added = addRepeat(row.dataset.test);
    redraw();
    focus(inputsOf(added)[0]);
  },
  async exclude(row) {
    const { test, number, sample } = row.dataset;
    const options = { other: "Write another reason", escape: "Keep it in" };
    const reason = rowOf(row)?.excluded ? "" : await ask("Why exclude it from the result?", EXCLUSIONS, options);
    if (reason === null) return;
    const description = `${sample}, ${reason ? "exclusion" : "inclusion"}`;
    outbox.put({ kind: "exclude", test: Number(test), number: Number(number), reason, description });
  },
};

/** By the register, once a container's number that is still on its way has arrived. */
function isAboutToBeFilled(input) {
  const { cell } = placeOf(input);
  return inputsOf(input.closest("tr")).some((other) => {
    const { entry, item } = unsentIn(other).at(-1) ?? {};
    const number = entry?.text.toUpperCase();
    return entry && !item.problem && state.fills[entry.cell]?.includes(cell) && state.register.includes(number);
  });
}

/** From the foot of a column, the first blank of the next column that still needs one. */
function nextColumn(input) {
  const table = input.closest("table");
  const headings = [...table.tHead.rows[0].cells].slice(input.closest("td").cellIndex + 1);
  const wanted = headings.filter((heading) => !("spare" in heading.dataset));
  const inputs = wanted.flatMap(({ cellIndex }) => [...table.tBodies[0].rows].map((row) => inputAt(row, cellIndex)));
  return inputs.find((each) => each && !each.value && !isAboutToBeFilled(each)) ?? document.getElementById("keys");
}

async function enter(input, direction) {
  const wasEdited = editing.has(input);
  commit(input);
  const { item } = unsentIn(input).at(-1) ?? {};
  if (item?.problem?.status === "reason") await askReason([item]);
  else if (item?.problem?.status === "conflict" && !wasEdited) await askWhich(item);
  const next = neighbour(input, direction) ?? (direction > 0 ? nextColumn(input) : input);
  next.focus();
}

function pasted(inputs, leftOver) {
  for (const input of inputs) editing.add(input);
  const corrections = inputs.map(commit).filter(Boolean);
  notice.textContent = `${leftOver} pasted cells did not fit in the worksheet, and were left out.`;
  if (leftOver) sheet.prepend(notice);
  else notice.remove();
  if (corrections.length) askReason(corrections);
}

for (const body of sheet.querySelectorAll("tbody")) {
  attach(body, { below: (input) => neighbour(input, 1), enter, pasted, tabMovesDown: () => balanceMode.checked });
}
sheet.addEventListener("submit", (event) => event.preventDefault());
sheet.addEventListener("input", (event) => editing.add(event.target));
sheet.addEventListener("focusout", (event) => {
  const correction = commit(event.target);
  if (correction && document.hasFocus()) setTimeout(() => askReason([correction]));
});
sheet.addEventListener("keydown", (event) => {
  const row = event.target.closest("tr[data-test]");
  const action = event.altKey && { KeyR: actions.repeat, KeyX: actions.exclude, KeyM: actions.mend }[event.code];
  if (event.key === "Escape" && editing.delete(event.target)) redraw();
  else if (row && action) {
    event.preventDefault();
    if (!commit(event.target)) action(row);
  }
});
addEventListener("pagehide", () => [...editing].forEach(commit));

balanceMode.checked = localStorage.getItem("soilweb.balanceMode") === "true";
balanceMode.addEventListener("change", () => localStorage.setItem("soilweb.balanceMode", balanceMode.checked));
balanceMode.parentElement.hidden = false;
Object.assign(document.getElementById("keys"), { hidden: false, tabIndex: -1 });
document.getElementById("without-script").remove();

outbox.listen((_, answer) => {
  if (stored.has(answer?.test?.id)) stored.set(answer.test.id, answer.test);
  redraw();
});
redraw();
const needed = (input) => !input.value && placeOf(input).position === 1;
focus(inputsOf(sheet).find(needed) ?? inputsOf(sheet)[0]);
