// Matches a pasted block's own headings to a grid's columns, so that the cursor's column does not matter.

import { counted } from "../elements.js";

const words = (text) => text.toLowerCase().replace(/\(.*\)|\[.*\]/, "").replace(/[^\p{L}\p{N}&]+/gu, " ").trim();

/** Return the grid's columns that a heading names. One heading, such as "Atterberg limits", can name two. */
function columnsNamed(heading, columns) {
  const exact = columns.filter(({ dataset }) => words(dataset.label) === words(heading));
  const alike = columns.filter(({ dataset }) => dataset.heading && new RegExp(dataset.heading).test(words(heading)));
  return exact.length ? exact : alike;
}

/**
 * Return the pasted `rows` rearranged to the grid's columns, and the `unknown` headings that fit none.
 * Each row has a cell for every column with `data-label`. Return null if the first row is not headings.
 */
export function byHeadings(rows, table) {
  const columns = [...table.tHead.querySelectorAll("[data-label]")];
  const [headings, ...body] = rows;
  const named = headings.map((heading) => columnsNamed(heading, columns));
  const known = named.filter((each) => each.length).length;
  if (known < Math.min(2, headings.length) || 2 * known < headings.filter(Boolean).length) return null;
  const sources = columns.map((column) => named.findIndex((each) => each.includes(column)));
  const cellOf = (cells, source, at) => {
    const unit = columns[at].matches(".number") && headings[source]?.match(/[([]\s*(m|ft|g|kg|lbs?|mm|cm|in|m?l|cc|(?:cm|m|in|ft)[3³])\s*[)\]]/i)?.[1];
    const text = cells[source];
    return unit && /\d$/.test(text) && !columns[at].dataset.label.includes(`(${unit})`) ? `${text} ${unit}` : text;
  };
  return {
    rows: body.map((cells) => sources.map((source, at) => cellOf(cells, source, at))),
    unknown: headings.filter((heading, index) => heading && !sources.includes(index)),
  };
}

/** Return a notice of the pasted columns and cells that were not used, or "" if all were. */
export function leftOut(unknown, leftOver) {
  const columns = unknown.length ? `These pasted columns match no column here, and were left out: ${unknown.join(", ")}. ` : "";
  return columns + (leftOver ? `${counted(leftOver, "pasted cell")} did not fit, and ${leftOver === 1 ? "was" : "were"} left out.` : "");
}
