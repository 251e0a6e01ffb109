// Lets a person move about a table of inputs, and paste into it, as in a spreadsheet.

import { isBroken } from "../elements.js";

const INPUT = "input:not([type=hidden], [readonly], :disabled)";

export const inputAt = (row, column) => row?.cells[column]?.querySelector(INPUT);
export const inputsOf = (parent) => [...parent.querySelectorAll(INPUT)];

export function focus(input) {
  input?.focus();
  input?.select();
}

/** Return the next input up (-1) or down (1) the column, skipping any that is locked or not `wanted`. */
export function neighbour(input, direction, wanted = () => true) {
  const column = input.closest("td").cellIndex;
  const { rows } = input.closest("table");
  for (let at = input.closest("tr").rowIndex + direction; rows[at]; at += direction) {
    const found = rows[at].parentElement.tagName === "TBODY" && inputAt(rows[at], column);
    if (found && wanted(found)) return found;
  }
  return null;
}

function beside(input, direction) {
  const inputs = inputsOf(input.closest("tr"));
  return inputs[inputs.indexOf(input) + direction];
}

/** Return whether an arrow key should leave the input: from that end of its text, or with all of it selected. */
function leavesText(input, direction) {
  if (input.type === "checkbox") return true;
  const { selectionStart: start, selectionEnd: end, value } = input;
  return end - start === value.length || (start === end && start === (direction > 0 ? value.length : 0));
}

/** Split the clipboard's text into rows of cells. A spreadsheet quotes a cell that holds a line break. */
function parseBlock(text) {
  const cells = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(/("(?:[^"]|"")*"(?=[\t\n]|$)|[^\t\n]*)([\t\n]|$)/g);
  const rows = [[]];
  for (const [, cell, end] of cells) {
    const plain = /^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
    rows.at(-1).push(plain.replaceAll("\n", " ").trim());
    if (end === "\n") rows.push([]);
    if (!end) break;
  }
  return rows;
}

/**
 * Tick or untick a box from a pasted cell. Return 1 if the text means neither, and otherwise 0.
 * An undefined cell was not in the paste, so its box is left alone.
 */
function tick(box, cell) {
  if (cell === undefined) return 0;
  const isTicked = /^([x×✓✔√y*•]|yes|true|on|[1-9]\d?)$/i.test(cell);
  if (!isTicked && !/^(|0|-|n|no|false)$/i.test(cell)) return 1;
  box.checked = isTicked;
  return 0;
}

/** Put pasted rows into the inputs from `start` on. Return those that changed, and how many cells were left over. */
function fill(rows, start, below) {
  const changed = [];
  let leftOver = 0;
  let first = start;
  for (const [index, cells] of rows.entries()) {
    if (index) first &&= below(first);
    let input = first;
    for (const cell of cells) {
      if (!input) leftOver += Boolean(cell);
      else if (input.type === "checkbox") leftOver += tick(input, cell);
      else if (cell) changed.push(Object.assign(input, { value: cell }));
      input &&= beside(input, 1);
    }
  }
  return { changed, leftOver };
}

/**
 * Handle the arrow keys, Enter and pasting in the inputs of `body`.
 *
 * `below(input)` returns the input under it, and may add a row. `enter(input, direction)` is called
 * for Enter. `paste(rows, input, fill)` gets the clipboard's cells, and calls `fill(rows, input)`.
 */
export function attach(body, { below, enter, paste, tabMovesDown = () => false }) {
  body.addEventListener("focusin", (event) => event.target.matches(INPUT) && event.target.select());

  body.addEventListener("keydown", (event) => {
    const input = event.target;
    if (!input.matches(INPUT) || event.altKey || event.ctrlKey || event.metaKey || isBroken()) return;
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey && tabMovesDown())) {
      enter(input, event.shiftKey ? -1 : 1);
    } else if (event.key === "ArrowDown") focus(below(input));
    else if (event.key === "ArrowUp") focus(neighbour(input, -1));
    else if (sideways && !event.shiftKey && leavesText(input, sideways)) focus(beside(input, sideways));
    else return;
    event.preventDefault();
  });

  // Listen on the document, because a browser sends a paste on a tick box to the page and not to the box.
  document.addEventListener("paste", (event) => {
    const [text, input] = [event.clipboardData.getData("text"), document.activeElement];
    if (!body.contains(input) || !input.matches(INPUT) || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    paste(parseBlock(text), input, (rows, start) => fill(rows, start, below));
  });
}
