// A pasted block that starts with its own headings goes by those, wherever the cursor is.

const words = (text) => text.toLowerCase().replace(/\(.*\)|\[.*\]/, "").replace(/[^\p{L}\p{N}&]+/gu, " ").trim();

/** The grid's columns that a heading names. One heading can name two: "Atterberg limits". */
function columnsNamed(heading, columns) {
  const exact = columns.filter(({ dataset }) => words(dataset.label) === words(heading));
  const alike = columns.filter(({ dataset }) => dataset.heading && new RegExp(dataset.heading).test(words(heading)));
  return exact.length ? exact : alike;
}

/**
 * The rows under the headings, each with a cell for every column that has `data-label`, and the
 * headings that fit none. Null if the first row is not headings.
 */
export function byHeadings(rows, table) {
  const columns = [...table.tHead.querySelectorAll("[data-label]")];
  const [headings, ...body] = rows;
  const named = headings.map((heading) => columnsNamed(heading, columns));
  const known = named.filter((each) => each.length).length;
  if (known < Math.min(2, headings.length) || 2 * known < headings.filter(Boolean).length) return null;
  const sources = columns.map((column) => named.findIndex((each) => each.includes(column)));
  const cellOf = (cells, source, at) => {
    const unit = columns[at].matches(".number") && headings[source]?.match(/[([]\s*(m|ft|g|kg|mm|in)\s*[)\]]/i)?.[1];
    const text = cells[source];
    return unit && /\d$/.test(text) && !columns[at].dataset.label.includes(`(${unit})`) ? `${text} ${unit}` : text;
  };
  return {
    rows: body.map((cells) => sources.map((source, at) => cellOf(cells, source, at))),
    unknown: headings.filter((heading, index) => heading && !sources.includes(index)),
  };
}

export function leftOut(unknown, leftOver) {
  const columns = unknown.length ? `These pasted columns were left out: ${unknown.join(", ")}. ` : "";
  return columns + (leftOver ? `${leftOver} pasted cells had no place, and were left out.` : "");
}
