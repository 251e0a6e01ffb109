// Runs a project's schedule, where tests are ticked, filled down or pasted.

import { button, element } from "../elements.js";
import { attach, focus, inputAt, inputsOf, neighbour } from "./moving_and_pasting.js";
import { byHeadings, leftOut } from "./pasted_headings.js";

const form = document.getElementById("schedule");
const notice = element("p", { className: "flash warning", role: "alert" });
const keepBegun = () => form.querySelectorAll("[data-begun]").forEach((box) => (box.checked = true));
const snapshot = () => new URLSearchParams(new FormData(form)).toString();

function fillDown(inputs) {
  for (const input of inputs) {
    const property = input.type === "checkbox" ? "checked" : "value";
    const column = input.closest("td").cellIndex;
    for (let row = input.closest("tr"); row; row = row.nextElementSibling) inputAt(row, column)[property] = input[property];
  }
  keepBegun();
}

/** Paste a block of ticks. A row that has a lab number goes to that sample, whatever the order of the rows. */
function paste(pasted, first, fill) {
  const body = first.closest("tbody");
  const headed = byHeadings(pasted, body.parentElement);
  const originals = headed ? pasted.slice(1) : pasted;
  const owners = originals.map((cells) => [...body.rows].find((row) => cells.includes(row.dataset.sample)));
  let leftOver = 0;
  if (!owners.some(Boolean)) {
    ({ leftOver } = headed ? fill(headed.rows, inputsOf(first.closest("tr"))[0]) : fill(pasted, first));
  } else {
    for (const [index, row] of owners.entries()) {
      const cells = headed?.rows[index] ?? originals[index].slice(originals[index].indexOf(row?.dataset.sample) + 1);
      const start = row && (headed ? inputsOf(row)[0] : inputAt(row, first.closest("td").cellIndex));
      leftOver += fill([cells], start).leftOver;
    }
  }
  keepBegun();
  const named = new Set(owners.map((row, index) => pasted[0][originals[index].indexOf(row?.dataset.sample)]));
  notice.textContent = leftOut((headed?.unknown ?? []).filter((heading) => !named.has(heading)), leftOver);
  if (notice.textContent) form.before(notice);
  else notice.remove();
}

function start(body) {
  const below = (input) => neighbour(input, 1);
  attach(body, { below, enter: (input, direction) => focus(neighbour(input, direction)), paste });
  for (const row of [...body.rows].slice(0, -1)) {
    const fills = Object.assign(button("Fill down", () => fillDown(inputsOf(row))), { tabIndex: -1 });
    row.querySelector(".row-actions").append(fills);
  }
  body.addEventListener("change", keepBegun);
  body.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || !["KeyD", "Enter"].includes(event.code)) return;
    event.preventDefault();
    if (event.code === "Enter") form.requestSubmit();
    else fillDown(event.shiftKey ? inputsOf(event.target.closest("tr")) : [event.target]);
  });

  let saved = snapshot();
  form.addEventListener("submit", () => (saved = snapshot()));
  addEventListener("beforeunload", (event) => snapshot() !== saved && event.preventDefault());
  focus(body.querySelector(".is-invalid") ?? inputsOf(body)[0]);
}

if (form) start(form.querySelector("tbody"));
