// Saves a test's details as they are changed. A detail is any field that is not a reading, such as the oven.

import { button, isBroken, remark } from "../elements.js";
import * as outbox from "../outbox.js";
import { parts, send, sheet, state, stored } from "./state.js";

const FOCUS = `soilweb.focus.${location.pathname}`;
const FIELD = "[data-detail], [data-details] :is(input, select, textarea)";
const laidOutFor = new Map(state.tests.map((test) => [test.id, test.procedure]));
const typing = new Set();

const fields = [...sheet.querySelectorAll(FIELD)];
const nameOf = (field) => field.dataset.detail ?? field.name;
const idOf = (field) => Number(field.closest("[data-details]")?.dataset.details ?? field.closest("[data-test]").dataset.test);
const unsent = (id, name) => outbox.mine().filter((item) => item.kind === "detail" && item.test === id && item.field === name);
const current = (id, name) => unsent(id, name).filter((item) => !item.problem).at(-1)?.text ?? state.details[id]?.[name] ?? "";

export const hasEnded = (id) => current(id, "is_ended") === "on";
export const hasStarted = (id) => current(id, "started_at") !== "";

function textOf(field) {
  if (field.type === "checkbox") return field.checked ? "on" : "";
  const isToTheMinute = field.type === "datetime-local" && field.value.length === 16;
  return field.value.trim() + (isToTheMinute ? ":00" : "");
}

/** Put a detail's new text in the outbox, in place of any refused attempt. `label` names it to the person. */
export function setDetail(id, name, text, label) {
  for (const item of unsent(id, name)) if (item.problem) outbox.discard(item);
  const seen = current(id, name);
  if (text !== seen) send(parts.get(id), `${label.toLowerCase()} “${text}”`, { kind: "detail", field: name, text, seen });
}

function commit(field) {
  if (isBroken() || !typing.delete(field)) return;
  // A half-typed date reads as empty, and must not clear the stored date.
  if (!field.validity.badInput) setDetail(idOf(field), nameOf(field), textOf(field), field.labels[0].innerText.trim().split("\n")[0]);
  drawField(field);
}

function drawField(field) {
  const [id, name] = [idOf(field), nameOf(field)];
  const refused = unsent(id, name).find((item) => item.problem);
  const text = refused?.text ?? current(id, name);
  if (field.type === "checkbox") field.checked = text === "on";
  else if (!typing.has(field) && text !== "now" && text !== textOf(field)) field.value = text;
  field.classList.toggle("is-invalid", Boolean(refused));
  if (field.drawnAs === JSON.stringify(refused)) return;
  field.drawnAs = JSON.stringify(refused);
  field.remark?.remove();
  if (!refused) return;
  const again = button("Save again", () => outbox.tryAgain(refused, { seen: state.details[id][name] }));
  field.remark = remark("failed", refused.problem.message, again, button("Discard", () => outbox.discard(refused)));
  field.remark.classList.add("field-remark");
  (field.closest(".clock, .options") ?? field.parentElement).after(field.remark);
}

/** Reload the page once a change of procedure is saved, because only the server can lay out the new cells. */
function reloadIfOutdated() {
  const isOutdated = [...stored.values()].some((test) => test.procedure !== laidOutFor.get(test.id));
  if (!isOutdated || outbox.mine().some((item) => item.kind === "detail" && !item.problem)) return;
  if (document.activeElement.closest("[data-details]")) sessionStorage.setItem(FOCUS, document.activeElement.id);
  location.replace(location.pathname);
}

export function drawDetails(answer) {
  if (isBroken()) return;
  if (answer?.details) Object.assign(state.details[answer.id] ?? {}, answer.details);
  fields.forEach(drawField);
  const seen = sheet.elements.seen; // Keep it current, in case the plain form has to take over.
  if (seen) seen.value = JSON.stringify({ ...JSON.parse(seen.value), ...state.details[state.tests[0].id] });
  reloadIfOutdated();
}

/** Return the field that had the focus before `reloadIfOutdated` reloaded the page. */
export function focusKept() {
  const id = sessionStorage.getItem(FOCUS);
  sessionStorage.removeItem(FOCUS);
  return id && document.getElementById(id);
}

export const commitDetails = () => [...typing].forEach(commit);

for (const field of fields) {
  // A field may hold unsaved text already: the plain form was refused, or someone typed before this script ran.
  if (field.name && textOf(field) !== state.details[idOf(field)][nameOf(field)]) typing.add(field);
  field.addEventListener("input", () => typing.add(field));
  field.addEventListener("focusout", () => commit(field));
  // A key that steps through a closed list changes it at once. That choice waits for Enter, or for the cursor to leave.
  let isStepping = false;
  if (field.matches("select, [type=checkbox]")) field.addEventListener("change", () => isStepping || commit(field));
  for (const type of ["keydown", "keypress"]) {
    field.addEventListener(type, () => {
      isStepping = field.matches("select");
      setTimeout(() => (isStepping = false));
    });
  }
  field.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && typing.delete(field)) drawField(field);
    if (event.key !== "Enter" || field.matches("textarea") || isBroken()) return;
    event.preventDefault();
    commit(field);
  });
}
