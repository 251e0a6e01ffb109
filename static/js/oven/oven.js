// The oven: a tin, Enter, its mass, Enter. Nothing waits for the server.

import { isBroken } from "../elements.js";
import * as outbox from "../outbox.js";
import { drying, forget, isDrying, plain, watchLog } from "./recent_weighings.js";

const SECOND_TRY_MS = 10 * 60 * 1000;
const PAUSE_MS = 250;

const form = document.getElementById("weigh");
const { tin, mass } = form.elements;
const found = document.getElementById("found");
let pause;

const looksLikeMass = (text) => /\d[.,]\d/.test(text) && !isDrying(text);

function say(text, className = "") {
  Object.assign(found, { className, textContent: text });
}

async function askWhose() {
  const label = tin.value;
  const url = `${form.dataset.whose}?${new URLSearchParams({ number: label })}`;
  const answer = await fetch(url).then((response) => response.json()).catch(() => null);
  if (tin.value !== label || found.className === "why") return;
  if (answer) say(answer.says, answer.is_expected ? "" : "unexpected");
  else say("Not in the list below, and the server is not answering. Check the number.", "unexpected");
}

function lookUp() {
  const row = drying().find((each) => each.dataset.tin === plain(tin.value));
  clearTimeout(pause);
  say(tin.value.trim() ? (row?.dataset.holds ?? "") : "");
  if (tin.value.trim() && !row) pause = setTimeout(askWhose, PAUSE_MS);
}

function takeTin() {
  if (!looksLikeMass(tin.value) || found.className === "why") return mass.focus();
  say(`${tin.value} looks like a mass. Type the tin's number first.`, "why");
  tin.select();
}

function save() {
  if (!tin.value.trim()) return tin.focus();
  if (!mass.value.trim()) return mass.focus();
  const label = plain(tin.value);
  // A skipped mass would otherwise put every later tin and mass out of step.
  if (isDrying(mass.value)) {
    [tin.value, mass.value] = [mass.value, ""];
    lookUp();
    return say(`${label} got no mass: ${plain(tin.value)} is a tin. Now weighing ${found.textContent}.`, "why");
  }
  // Weighing a tin again replaces an attempt that was just refused; an old one may be another specimen's.
  const isRecent = (item) => Date.now() - item.typedAt < SECOND_TRY_MS;
  for (const item of outbox.mine()) if (item.problem && item.tin === label && isRecent(item)) forget(item);
  const typed = mass.value.trim();
  outbox.put({ kind: "oven", tin: label, mass: typed, asks: true, description: `Tin ${label}, dry “${typed}”` });
  tin.value = mass.value = "";
  lookUp();
  tin.focus();
}

/** The mass stays, so that a wrong tin needs only its right number. */
function retype(item) {
  [tin.value, mass.value] = [item.tin, item.mass];
  lookUp();
  tin.focus();
  tin.select();
}

function weighAgain(item) {
  [tin.value, mass.value] = [item.tin, ""];
  say(`Tin ${item.tin} again.`);
  mass.focus();
}

tin.addEventListener("input", lookUp);
form.addEventListener("submit", (event) => {
  if (isBroken()) return;
  if (document.activeElement === tin && tin.value.trim()) takeTin();
  else save();
  event.preventDefault(); // last: if saving fails, the plain form goes
});
mass.addEventListener("focus", () => mass.select());
mass.addEventListener("keydown", (event) => {
  if (event.key !== "Tab" || event.shiftKey || !mass.value.trim() || isBroken()) return;
  event.preventDefault(); // a balance ends its reading with Tab
  save();
});
watchLog({ retype, weighAgain, carryOn: () => tin.focus() });
