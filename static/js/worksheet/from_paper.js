// Remembers whose paper sheet is being typed up, even through a reload, and shows a banner meanwhile.

const KEY = `soilweb.paper.${document.getElementById("outbox").dataset.user}.${location.pathname}`;
const { "paper-tester": tester, "paper-day": day } = document.getElementById("sheet").elements;
const note = document.getElementById("paper-note");

export const paper = () => (tester.value ? { tester: tester.value, day: day.value } : undefined);

function draw() {
  sessionStorage.setItem(KEY, JSON.stringify([tester.value, day.value]));
  note.hidden = !tester.value;
  const when = day.value ? `of ${day.value}` : "whose date is still to be given below";
  note.textContent = `Typing up from paper: the readings of ${tester.selectedOptions[0]?.text}, ${when}.`;
  if (tester.value) tester.closest("details").open = true;
}

if (!tester.value) [tester.value, day.value] = JSON.parse(sessionStorage.getItem(KEY)) ?? ["", ""];
tester.closest("details").addEventListener("change", draw);
draw();
