// Moving about a table of inputs, and pasting into it, as in a spreadsheet.

const INPUT = "input:not([type=hidden], [readonly])";

export const inputAt = (row, column) => row?.cells[column]?.querySelector(INPUT);
export const inputsOf = (parent) => [...parent.querySelectorAll(INPUT)];

export function focus(input) {
  input?.focus();
  input?.select();
}

/** The next input in the same column, passing over locked rows. */
export function neighbour(input, direction) {
  const column = input.closest("td").cellIndex;
  let row = input.closest("tr");
  while ((row = direction > 0 ? row.nextElementSibling : row.previousElementSibling)) {
    if (inputAt(row, column)) return inputAt(row, column);
  }
  return null;
}

function beside(input, direction) {
  const inputs = inputsOf(input.closest("tr"));
  return inputs[inputs.indexOf(input) + direction];
}

/** Sideways only from the end of the text, or with all of it selected. */
function leavesText(input, direction) {
  if (input.type === "checkbox") return true;
  const { selectionStart: start, selectionEnd: end, value } = input;
  return end - start === value.length || (start === end && start === (direction > 0 ? value.length : 0));
}

/** Rows of cells from the clipboard. A spreadsheet quotes a cell that holds a line break. */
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
 * `below(input)` gives the input under it, and may add a row. `enter(input, direction)` is called
 * for Enter. `pasted(inputs, leftOver)` gets the inputs that a paste changed.
 */
export function attach(body, { below, enter, pasted = () => {}, tabMovesDown = () => false }) {
  body.addEventListener("focusin", (event) => event.target.matches(INPUT) && event.target.select());

  body.addEventListener("keydown", (event) => {
    const input = event.target;
    if (!input.matches(INPUT) || event.altKey || event.ctrlKey || event.metaKey) return;
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === "Enter" || (event.key === "Tab" && !event.shiftKey && tabMovesDown())) {
      enter(input, event.shiftKey ? -1 : 1);
    } else if (event.key === "ArrowDown") focus(below(input));
    else if (event.key === "ArrowUp") focus(neighbour(input, -1));
    else if (sideways && !event.shiftKey && leavesText(input, sideways)) focus(beside(input, sideways));
    else return;
    event.preventDefault();
  });

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (!event.target.matches(INPUT) || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    const changed = [];
    let leftOver = 0;
    let first = event.target;
    for (const cells of parseBlock(text)) {
      let input = first;
      for (const cell of cells) {
        if (!input) leftOver += Boolean(cell);
        else if (input.type === "checkbox") input.checked = !/^(|0|-|n|no|false)$/i.test(cell);
        else if (cell) changed.push(Object.assign(input, { value: cell }));
        input &&= beside(input, 1);
      }
      first &&= below(first);
    }
    pasted(changed, leftOver);
  });
}
