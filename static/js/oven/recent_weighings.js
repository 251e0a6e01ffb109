// Lists the weighings made since the Oven page was opened, with buttons to take each one back.

import { button, element, remark } from "../elements.js";
import * as outbox from "../outbox.js";

const log = document.querySelector("#weighed tbody");
/** Holds each weighing by its token: the item, and the server's answer once there is one. */
const weighed = new Map();
const tests = new Map();
let page;

export const drying = () => [...document.querySelectorAll("#contents tbody tr:not([hidden])")];
export const plain = (label) => label.trim().replace(/\s+/g, " ").toUpperCase();
export const isDrying = (label) => drying().some((row) => row.dataset.tin === plain(label));

export function forget(item) {
  weighed.delete(item.token);
  outbox.discard(item);
}

/** Give a button the class by which `onKey` finds it for Alt and that letter. */
const keyed = (key, made) => Object.assign(made, { className: `${made.className} key-${key}` });
const cell = (className, ...children) => element("td", { className }, ...children);
const beneath = (nodes) => element("tr", { className: "remarks" }, element("td", { colSpan: 5 }, element("div", {}, ...nodes)));

function action(text, act) {
  return button(text, () => {
    page.carryOn();
    act();
  });
}

function unsavedLines(item) {
  const retype = () => {
    forget(item);
    page.retype(item);
  };
  const status = item.problem ? "Not saved" : outbox.obstacle ? "Kept in this browser" : "Saving";
  const mayBeTakenBack = item.problem || outbox.obstacle;
  const buttons = [keyed("z", action("Undo", () => forget(item))), keyed("w", action("Wrong tin", retype))];
  const line = element("tr", {}, element("th", { scope: "row" }, item.tin), cell("number", item.mass), cell("", status), cell(""));
  line.append(cell("row-actions", ...(mayBeTakenBack ? buttons : [])));
  if (!item.problem) return [line];
  const answers = {
    unlikely: [
      keyed("m", action(`A further weighing of tin ${item.tin}`, () => outbox.tryAgain(item, { asks: false }))),
      action("The mass of another tin", retype),
      action("A mistake: discard it", () => forget(item)),
    ],
    fault: [keyed("m", action("Try again", () => outbox.tryAgain(item)))],
  }[item.problem.status] ?? [action("Retype", retype)];
  return [line, beneath([remark("failed", item.problem.message, ...answers)])];
}

function savedLines(item, { test: { id }, number, cell: name, position }) {
  const test = tests.get(id);
  const [row, saved] = [test.rows[number], test.cells[`${number}-${name}-${position}`]];
  const mend = (each) => outbox.putMend(id, number, each, `Tin ${item.tin}, ${each.reason.toLowerCase()}`);
  const clear = (reason) => mend({ reason, entries: [{ cell: name, position, text: "", seen: saved.seen }] });
  const wrongTin = () => {
    clear("Wrong tin");
    page.retype(item);
  };
  const status = position > 1 ? `✓ Weighing ${position}` : "✓ Saved";
  const buttons = [keyed("z", action("Undo", () => clear("Undone at the oven"))), keyed("w", action("Wrong tin", wrongTin))];
  const line = element(
    "tr",
    {},
    element("th", { scope: "row" }, item.tin),
    cell("number", saved.text || element("del", {}, item.mass)),
    cell("", saved.text ? `${status}${row.summary && `: ${row.summary}`}` : "Taken back"),
    cell("", element("a", { href: test.url }, test.sample)),
    cell("row-actions", ...(saved.text ? buttons : [])),
  );
  const accept = (each) => {
    mend(each);
    if (each.entries.every((entry) => !entry.text)) page.weighAgain(item);
  };
  // Alt M works only when there is one suggested correction. Among several, the person must choose.
  const mends = row.mends.map((each, _, all) => keyed(all.length > 1 ? "" : "m", action(each.action, () => accept(each))));
  const findings = saved.text ? row.findings.map(({ level, text }, index) => remark(level, text, ...(index ? [] : mends))) : [];
  return findings.length ? [line, beneath(findings)] : [line];
}

function refusedMend(item) {
  const buttons = [action("Try again", () => outbox.tryAgain(item)), action("Discard", () => forget(item))];
  return beneath([remark("failed", `${item.description}. ${item.problem.message}`, ...buttons)]);
}

/** Hide the test's tins that are no longer drying from the list, and update its count. */
function drawContents(test) {
  for (const row of document.querySelectorAll(`[data-row^="${test.id}-"]`)) {
    const [, number, name] = row.dataset.row.split("-");
    row.hidden = !test.rows[number]?.drying.includes(name);
    document.getElementById("left").textContent = drying().length;
  }
}

function draw(item, answer) {
  if (answer?.test) {
    tests.set(answer.test.id, answer.test);
    drawContents(answer.test);
  }
  if (item?.kind === "oven") {
    // When a new weighing takes the place of one that was undone, show only the new one.
    const place = ({ test, number, cell: name, position }) => `${test?.id}-${number}-${name}-${position}`;
    const isReplaced = (old) => answer.status === "saved" && old.answer && place(old.answer) === place(answer);
    for (const [token, old] of weighed) if (isReplaced(old)) weighed.delete(token);
    weighed.set(item.token, { item, answer });
  }
  for (const each of outbox.mine()) if (each.kind === "oven") weighed.set(each.token, { item: each });

  const problemsFirst = [...weighed.values()].reverse().sort((a, b) => !!b.item.problem - !!a.item.problem);
  const lines = problemsFirst.flatMap((each) => (each.answer?.status === "saved" ? savedLines(each.item, each.answer) : unsavedLines(each.item)));
  const refused = outbox.mine().filter((each) => each.problem && each.kind !== "oven" && each.page === location.pathname);
  log.replaceChildren(...lines, ...refused.map(refusedMend));
  log.closest("section").hidden = !log.rows.length;
}

/** Handle Alt Z, Alt W and Alt M. They act only on the top line, so that a second press undoes nothing more. */
function onKey(event) {
  const key = event.altKey && { KeyZ: "z", KeyW: "w", KeyM: "m" }[event.code];
  if (!key) return;
  event.preventDefault();
  const [top, next] = log.rows;
  const within = next?.matches(".remarks") ? [top, next] : [top];
  within.map((row) => row?.querySelector(`.key-${key}`)).find(Boolean)?.click();
}

/**
 * Draw the list, and keep it up to date. The form supplies three callbacks: `retype(item)` puts a weighing
 * back in the form, `weighAgain(item)` puts back only its tin, and `carryOn()` returns the focus to the form.
 */
export function watchLog(callbacks) {
  page = callbacks;
  addEventListener("keydown", onKey);
  outbox.listen(draw);
  draw();
}
