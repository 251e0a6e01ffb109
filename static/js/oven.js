// The oven: a tin, Enter, its mass, Enter. Nothing waits for the server.

import { button, element, remark } from "./elements.js";
import * as outbox from "./outbox.js";

const SECOND_TRY_MS = 10 * 60 * 1000;

const form = document.getElementById("weigh");
const { tin, mass } = form.elements;
const found = document.getElementById("found");
const log = document.querySelector("#weighed tbody");

/** What was weighed on this visit, by token: the item, and the server's answer once it has one. */
const weighed = new Map();
const tests = new Map();

const drying = () => [...document.querySelectorAll("#contents tbody tr:not([hidden])")];
const plain = (label) => label.trim().replace(/\s+/g, " ").toUpperCase();

const isDrying = (label) => drying().some((row) => row.dataset.tin === plain(label));
const looksLikeMass = (text) => /\d[.,]\d/.test(text) && !isDrying(text);

function warn(text) {
  found.className = "why";
  found.textContent = text;
}

function takeTin() {
  if (!looksLikeMass(tin.value) || found.className === "why") return mass.focus();
  warn(`${tin.value} looks like a mass. Type the tin's number first.`);
  tin.select();
}

function lookUp() {
  const row = drying().find((each) => each.dataset.tin === plain(tin.value));
  found.className = row ? "" : "unlisted";
  found.textContent = row?.dataset.holds ?? "Not in the list below. If it was weighed dry before, this is a further weighing.";
  if (!tin.value.trim()) found.textContent = "";
}

function save() {
  if (!tin.value.trim()) return tin.focus();
  if (!mass.value.trim()) return mass.focus();
  const label = plain(tin.value);
  // A skipped mass would otherwise put every later tin and mass out of step.
  if (isDrying(mass.value)) {
    [tin.value, mass.value] = [mass.value, ""];
    lookUp();
    return warn(`${label} got no mass: ${plain(tin.value)} is a tin. Now weighing ${found.textContent}.`);
  }
  // Weighing a tin again replaces an attempt that was just refused; an old one may be another specimen's.
  const isRecent = (item) => Date.now() - item.typedAt < SECOND_TRY_MS;
  for (const item of outbox.mine()) if (item.problem && item.tin === label && isRecent(item)) forget(item);
  outbox.put({ kind: "oven", tin: label, mass: mass.value.trim(), description: `Tin ${label}, dry “${mass.value.trim()}”` });
  tin.value = mass.value = found.textContent = "";
  tin.focus();
}

function forget(item) {
  weighed.delete(item.token);
  outbox.discard(item);
}

function retype(item) {
  forget(item);
  tin.value = item.tin;
  mass.value = item.mass;
  tin.focus();
  tin.select();
}

function line({ item, answer }) {
  const cell = (className, ...children) => element("td", { className }, ...children);
  const start = [element("th", { scope: "row" }, item.tin), cell("number", item.mass)];
  if (answer?.status !== "saved") {
    const status = item.problem ? "Failed" : outbox.obstacle ? "Kept in this browser" : "Saving";
    const buttons = [button("Retype", () => retype(item)), button("Discard", () => forget(item))];
    const why = item.problem ? [remark("failed", item.problem.message, ...buttons)] : [];
    return element("tr", {}, ...start, cell("", status), cell(""), cell(""), cell("remarks-cell", ...why));
  }
  const test = tests.get(answer.test.id);
  const row = test.rows[answer.number];
  const mends = row.mends.map((mend, _, all) =>
    button(all.length > 1 ? `Use ${mend.entries[0].text}` : "Yes, mend it", () => {
      outbox.putMend(test.id, answer.number, mend, `Tin ${item.tin}, ${mend.reason.toLowerCase()}`);
      tin.focus();
    }),
  );
  if (mends.length) mends[0].accessKey = "m";
  start[1].textContent = test.cells[`${answer.number}-${answer.cell}-${answer.position}`].text;
  return element(
    "tr",
    {},
    ...start,
    cell("text-nowrap", answer.position > 1 ? `✓ Weighing ${answer.position}` : "✓ Saved"),
    cell("text-nowrap", element("a", { href: test.url }, test.sample)),
    cell("", row.summary),
    cell("remarks-cell", ...row.findings.map(({ level, text }, index) => remark(level, text, ...(index ? [] : mends)))),
  );
}

function draw(item, answer) {
  if (answer?.test) tests.set(answer.test.id, answer.test);
  if (item?.kind === "oven") weighed.set(item.token, { item, answer });
  for (const each of outbox.mine()) if (each.kind === "oven") weighed.set(each.token, { item: each });
  if (item?.kind === "oven" && answer.status === "saved") takeOut(answer);

  const problemsFirst = [...weighed.values()].reverse().sort((a, b) => !!b.item.problem - !!a.item.problem);
  const refusedMends = outbox.mine().filter((each) => each.problem && each.kind !== "oven" && each.page === location.pathname);
  log.replaceChildren(...refusedMends.map(refusedMend), ...problemsFirst.map(line));
  log.closest("section").hidden = !log.rows.length;
}

function refusedMend(item) {
  const why = remark("failed", `${item.description}. ${item.problem.message}`, button("Discard", () => forget(item)));
  return element("tr", {}, element("td", { colSpan: 6, className: "remarks-cell" }, why));
}

function takeOut({ test, number, cell }) {
  const row = document.querySelector(`[data-row="${test.id}-${number}-${cell}"]`);
  if (!row) return;
  row.hidden = !test.rows[number].drying.includes(cell);
  document.getElementById("left").textContent = drying().length;
}

tin.addEventListener("input", lookUp);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (document.activeElement === tin && tin.value.trim()) takeTin();
  else save();
});
mass.addEventListener("focus", () => mass.select());
mass.addEventListener("keydown", (event) => {
  if (event.key !== "Tab" || event.shiftKey || !mass.value.trim()) return;
  event.preventDefault(); // a balance ends its reading with Tab
  save();
});
outbox.listen(draw);
draw();
