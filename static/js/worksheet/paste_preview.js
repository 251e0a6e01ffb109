// Shows which cell each value of a pasted block would fill, and asks before any of them is stored.

import { counted, element } from "../elements.js";
import { blockFrom } from "./cursor.js";
import { partOf, placeOf, state } from "./state.js";

/** Return the names of an input's row and column, as the sheet shows them. */
function namesOf(input) {
  const [table, cell] = [input.closest("table"), input.closest("td")];
  const label = (heading) => [...heading.querySelectorAll(":scope > span")].map((each) => each.textContent).join(" ");
  const determination = `${state.noun} ${placeOf(input).number}`;
  if (table.dataset.layout === "stack") {
    return { row: label(cell.parentElement.cells[0]), column: cell.dataset.number ? determination : "Reading" };
  }
  const row = `${partOf(input).dataset.sample}, ${determination.toLowerCase()}`;
  return { row, column: label(table.tHead.rows[0].cells[cell.cellIndex]) };
}

function previewCell({ input, text = "" } = {}) {
  const replaced = text && input?.value && input.value !== text ? [element("del", {}, input.value)] : [];
  return element("td", { className: input ? "" : "left-out" }, ...replaced, text);
}

function previewTable(rows) {
  const columns = [...Array(rows.reduce((most, row) => Math.max(most, row.length), 0)).keys()];
  const heading = (scope, input) =>
    element("th", { scope, className: input ? "" : "left-out" }, input ? namesOf(input)[scope === "col" ? "column" : "row"] : "Left out");
  const headings = columns.map((at) => heading("col", rows.map((row) => row[at]?.input).filter(Boolean).at(-1)));
  const lines = rows.map((row) => element("tr", {}, heading("row", row[0].input), ...columns.map((at) => previewCell(row[at]))));
  const head = element("thead", {}, element("tr", {}, element("td"), ...headings));
  return element("table", { className: "grid" }, head, element("tbody", {}, ...lines));
}

/**
 * Show the `pasted` rows under the sheet's own headings, starting at the input `first`.
 * Resolve to each input with its text if the person agrees, and otherwise to an empty list.
 */
export function previewPaste(pasted, first) {
  const block = blockFrom(first);
  const rows = pasted.map((texts, row) => texts.map((text, column) => ({ text, input: block[row]?.[column] })));
  const values = rows.flat().filter(({ text }) => text);
  const placed = values.filter(({ input }) => input);
  const over = values.length - placed.length;
  const leftOut = `${counted(over, "pasted value has", "pasted values have")} no cell here, and will be left out.`;
  return new Promise((resolve) => {
    const answer = (chosen) => {
      dialog.close();
      dialog.remove();
      first.focus();
      resolve(chosen);
    };
    const choice = (key, text, chosen) =>
      element("button", { type: "button", onclick: () => answer(chosen) }, element("kbd", {}, key), ` ${text}`);
    const store = choice("Enter", `Save ${counted(placed.length, "reading")}`, placed);
    const title = "Check that each pasted value is in the right cell.";
    const dialog = element(
      "dialog",
      { className: "ask paste-preview", "aria-label": title, oncancel: () => answer([]) },
      element("h2", {}, title),
      element("div", { className: "preview", tabIndex: 0, role: "group", "aria-label": "Pasted values" }, previewTable(rows)),
      ...(over ? [element("p", { className: "why" }, leftOut)] : []),
      store,
      choice("Esc", "Paste nothing", []),
    );
    document.body.append(dialog);
    dialog.showModal();
    store.focus();
  });
}
