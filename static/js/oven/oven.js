// Runs the Oven page's form: type a tin, Enter, its mass, Enter. Typing never waits for the server.

import { isBroken } from "../elements.js";
import * as outbox from "../outbox.js";
import { watchLog } from "./recent_weighings.js";

const PAUSE_MS = 250;

const form = document.getElementById("weigh");
const { tin, mass } = form.elements;
const found = document.getElementById("found");
let pause;
let movedFrom; // After "Wrong tin", this is the token of the weighing that must be undone before its mass is saved again.
let shown; // This is the place that the page has named for the tin. The server asks before it saves to another.

const plain = (label) => label.trim().replace(/\s+/g, " ").toUpperCase();
const rowsOf = (label) => [...document.querySelectorAll("#contents tbody tr")].filter((row) => row.dataset.tin === plain(label));
const isDrying = (label) => rowsOf(label).length > 0;
const looksLikeMass = (text) => /\d[.,]\d/.test(text) && !isDrying(text);

function say(text, className = "") {
  Object.assign(found, { className, textContent: text });
}

/** Ask the server about a tin. For a tin in the page's list, only show the answer if the tin has other uses too. */
async function askWhose() {
  const label = tin.value;
  const url = `${form.dataset.whose}?${new URLSearchParams({ number: label })}`;
  const answer = await fetch(url).then((response) => response.json()).catch(() => null);
  if (tin.value !== label || found.className === "why" || (isDrying(label) && !answer?.is_shared)) return;
  shown = answer?.place;
  if (answer) say(answer.says, answer.is_expected ? "" : "unexpected");
  else say(`Tin ${plain(label)} is not in the list below, and the server is not answering. Check the number.`, "unexpected");
}

function lookUp() {
  const rows = tin.value.trim() ? rowsOf(tin.value) : [];
  const holds = rows.map((row) => row.dataset.holds).join("; ");
  shown = rows.length === 1 ? rows[0].dataset.row : undefined;
  clearTimeout(pause);
  if (rows.length > 1) say(`Tin ${plain(tin.value)} is listed more than once: ${holds}. Type the mass, and then choose its sample.`, "unexpected");
  else say(holds);
  if (tin.value.trim() && rows.length < 2) pause = setTimeout(askWhose, PAUSE_MS);
}

/** Move on to the mass. If the tin's number looks like a mass, warn once first. */
function takeTin() {
  if (!looksLikeMass(tin.value) || found.className === "why") return mass.focus();
  say(`${tin.value} looks like a mass. Type the tin's number first.`, "why");
  tin.select();
}

function save() {
  if (!tin.value.trim()) return tin.focus();
  if (!mass.value.trim()) return mass.focus();
  const label = plain(tin.value);
  // A tin's number in the mass field means that a mass was skipped. Saving it would put all later weighings out of step.
  if (isDrying(mass.value)) {
    [tin.value, mass.value] = [mass.value, ""];
    lookUp();
    return say(`No mass was saved for tin ${label}, because ${plain(tin.value)} is a tin's number. Type the mass of tin ${plain(tin.value)}: ${found.textContent}`, "why");
  }
  const typed = mass.value.trim();
  outbox.put({ kind: "oven", tin: label, mass: typed, asks: true, shown, movedFrom, description: `Tin ${label}, dry “${typed}”` });
  movedFrom = undefined;
  tin.value = mass.value = "";
  lookUp();
  tin.focus();
}

/** Put a weighing back in the form. Its tin is selected, unless it was refused and its tin is known to be drying. */
function retype(item, token, isRefused) {
  [tin.value, mass.value, movedFrom] = [item.tin, item.mass, token];
  lookUp();
  const field = isRefused && isDrying(item.tin) ? mass : tin;
  field.focus();
  field.select();
}

function weighAgain(item) {
  [tin.value, mass.value, movedFrom] = [item.tin, "", undefined];
  lookUp();
  say(`Weigh tin ${item.tin} again, and type its mass.`);
  mass.focus();
}

tin.addEventListener("input", lookUp);
form.addEventListener("submit", (event) => {
  if (isBroken()) return;
  if (document.activeElement === tin && tin.value.trim()) takeTin();
  else save();
  event.preventDefault(); // This comes last, so that the plain form is sent if saving throws.
});
mass.addEventListener("input", () => (movedFrom = undefined));
mass.addEventListener("focus", () => mass.select());
mass.addEventListener("keydown", (event) => {
  if (event.key !== "Tab" || event.shiftKey || !mass.value.trim() || isBroken()) return;
  event.preventDefault(); // A balance ends its reading with Tab.
  save();
});
watchLog({ retype, weighAgain, carryOn: () => tin.focus() });
