// Draws each finding and refusal beneath the row that it is about, so that it fits on any screen.

import { button, element, remark } from "../elements.js";
import { placeOf, state } from "./state.js";

/**
 * Return the row to put a remark under: the row of that cell's reading, or else of the determination.
 * A stack has no row for a determination, so there the result may be null.
 */
function anchorOf(part, number, cell, position) {
  const inputs = [...part.querySelectorAll("td.reading input:not([type=hidden])")].filter((input) => {
    const place = placeOf(input);
    return place.number === number && place.cell === cell && (position ? place.position === position : input.value);
  });
  return inputs.at(-1)?.closest("tr") ?? part.querySelector(`tr[data-number="${number}"]`);
}

function* remarksOf(part, test, problems, actions) {
  const isBlock = part.matches("section");
  const named = (anchor, number, text) => {
    const isShared = anchor && !anchor.querySelector("[data-number]");
    const isClear = isShared || part.dataset.most === "1";
    return isClear ? text : `${state.noun} ${number}: ${text}`;
  };
  for (const item of problems) {
    const { cell, position } = item.entries?.[0] ?? {};
    const anchor = anchorOf(part, item.number, cell, position);
    yield [anchor, remark("failed", named(anchor, item.number, item.problem.message), ...actions.forProblem(item))];
  }
  for (const [key, row] of Object.entries(test.rows)) {
    const number = Number(key);
    if (row.excluded) {
      const anchor = anchorOf(part, number);
      yield [anchor, remark("excluded", named(anchor, number, row.excluded))];
    }
    const mends = actions.isOpen(part) ? row.mends : [];
    for (const [index, { level, text, cell, of }] of row.findings.entries()) {
      const isFirstOwn = index === row.findings.findIndex((each) => each.of === "determination");
      const buttons = isFirstOwn ? mends.map((mend) => button(mend.action, () => actions.mend(part, number, mend))) : [];
      const anchor = anchorOf(part, number, cell);
      if (of === "determination") yield [anchor, remark(level, named(anchor, number, text), ...buttons)];
      else if (!isBlock) yield [anchor, remark(level, text)];
      else if (of === "test") yield [null, remark(level, text)];
    }
  }
}

export function drawRemarks(part, test, problems, actions) {
  // Redraw the remarks only when they change, since one of their buttons may have the focus.
  const contents = Object.entries(test.rows).map(([number, row]) => [number, row.findings, row.mends, row.excluded]);
  const signature = JSON.stringify([contents, problems]);
  if (part.drawnAs === signature) return;
  part.drawnAs = signature;
  const byAnchor = new Map();
  for (const [anchor, node] of remarksOf(part, test, problems, actions)) {
    byAnchor.set(anchor, [...(byAnchor.get(anchor) ?? []), node]);
  }
  for (const row of part.querySelectorAll("tr.remarks")) row.remove();
  part.querySelector("[data-remarks]")?.replaceChildren(...(byAnchor.get(null) ?? []));
  byAnchor.delete(null);
  for (const [anchor, nodes] of byAnchor) {
    const cell = element("td", { colSpan: 99 }, element("div", {}, ...nodes));
    anchor.after(element("tr", { className: "remarks" }, cell));
  }
}
