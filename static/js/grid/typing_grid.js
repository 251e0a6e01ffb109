// Runs a grid that is sent as one form, and adds rows to it as it is filled.

import { keepDraft } from "./draft.js";
import { element } from "../elements.js";
import { attach, focus, inputsOf, neighbour } from "./moving_and_pasting.js";
import { byHeadings, leftOut } from "./pasted_headings.js";

const MOST_ROWS = 999;
const body = document.querySelector("[data-typing-grid] tbody");
const notice = element("p", { className: "flash warning", role: "alert" });

function addRow() {
  const row = body.lastElementChild.cloneNode(true);
  const number = body.rows.length + 1;
  row.cells[0].textContent = number;
  for (const input of inputsOf(row)) {
    input.name = input.name.replace(/^\d+/, number);
    if (input.type !== "checkbox") input.value = "";
  }
  body.append(row);
}

function below(input) {
  if (!neighbour(input, 1) && body.rows.length < MOST_ROWS) addRow();
  return neighbour(input, 1);
}

function makeRoom(name) {
  while (body.rows.length < Math.min(parseInt(name), MOST_ROWS)) addRow();
}

const form = body.closest("form");
const keep = form.dataset.draft ? keepDraft(form, makeRoom) : () => {};

attach(body, {
  below,
  enter: (input, direction) => focus(direction > 0 ? below(input) : neighbour(input, -1)),
  paste(rows, first, fill) {
    const headed = byHeadings(rows, body.parentElement);
    const { leftOver } = headed ? fill(headed.rows, inputsOf(first.closest("tr"))[0]) : fill(rows, first);
    notice.textContent = leftOut(headed?.unknown ?? [], leftOver);
    if (notice.textContent) form.prepend(notice);
    else notice.remove();
    keep();
  },
});
if (!body.querySelector(".is-invalid")) focus(inputsOf(body)[0]);
