// Helps with typing a series: it offers the next preset, redraws the plot, and keeps unsaved rows.

const form = document.querySelector("form.series");
const { rows, seen } = form.elements;
const presets = form.dataset.presets.split(" ").filter(Boolean);
const draftKey = `soilweb-series ${form.dataset.user} ${location.pathname}`;
let offered = ""; // the preset that starts the last line, until a reading follows it
let timer;
let latestPlot = 0;

const typedRows = () => (offered && rows.value.split("\n").at(-1) === offered ? rows.value.slice(0, -offered.length) : rows.value);

// The presets are in the first unit, so they do not apply to a dial's divisions.
function presetsApply() {
  const [source, unit, zero, constant] = form.querySelector("tbody tr").querySelectorAll("select, input");
  return source.value === "1" && unit.selectedIndex === 0 && !zero.value && !constant.value;
}

function offerNext() {
  const last = rows.value.trim().split("\n").at(-1);
  const reached = last ? Number.parseFloat(last.replace(",", ".")) : -1;
  const next = presetsApply() && presets.find((each) => Number(each) > reached);
  offered = next ? `${next}\t` : "";
  rows.value += offered;
  rows.scrollTop = rows.scrollHeight;
}

function withdrawOffer() {
  if (typedRows() !== rows.value) rows.value = typedRows();
  offered = "";
}

function keepDraft(isSent = false) {
  try {
    localStorage.setItem(draftKey, JSON.stringify({ rows: typedRows(), seen: seen.value, isSent }));
  } catch {
    localStorage.removeItem(draftKey); // A logger's file may be too large, and it can be chosen again.
  }
}

async function plot() {
  const body = new FormData(form);
  const mine = ++latestPlot;
  body.delete("file");
  body.set("rows", typedRows());
  body.set("plot", "");
  const answer = await fetch(location.pathname, { method: "POST", body }).then((response) => response.text()).catch(() => "");
  const drawn = new DOMParser().parseFromString(answer, "text/html").querySelector("[data-plot]");
  if (mine !== latestPlot) return;
  document.querySelector("[data-plot]").replaceChildren(...(drawn?.childNodes ?? ["The plot cannot be drawn just now. Your rows are kept in this browser."]));
}

function changed() {
  keepDraft();
  clearTimeout(timer);
  timer = setTimeout(plot, 400);
}

rows.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || rows.readOnly || rows.selectionStart < rows.value.length) return;
  event.preventDefault();
  if (typedRows() !== rows.value) return; // The offered preset has no reading yet.
  if (rows.value.trim()) rows.value = `${rows.value.trimEnd()}\n`;
  offerNext();
});
rows.addEventListener("paste", withdrawOffer);
rows.addEventListener("input", changed);
form.querySelector("table").addEventListener("change", () => {
  withdrawOffer();
  changed();
});
form.addEventListener("submit", () => {
  withdrawOffer();
  keepDraft(true);
});

const draft = JSON.parse(localStorage.getItem(draftKey));
if ("isBound" in form.dataset) {
  keepDraft();
} else if (draft?.rows.trim() && draft.rows !== rows.value && !(draft.isSent && draft.seen !== seen.value)) {
  const notice = document.querySelector("[data-draft]");
  notice.hidden = false;
  rows.readOnly = true; // Typing would overwrite the kept rows before the person had chosen.
  for (const button of notice.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      if (button.value === "restore") rows.value = draft.rows;
      notice.hidden = true;
      rows.readOnly = false;
      rows.focus();
      changed();
    });
  }
} else {
  localStorage.removeItem(draftKey);
  if (!rows.value) offerNext();
}
rows.setSelectionRange(rows.value.length, rows.value.length);
