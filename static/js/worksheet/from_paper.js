// Remembers whose paper sheet is being typed up, even through a reload, and shows a banner meanwhile.

const KEY = `soilweb.paper.${document.getElementById("outbox").dataset.user}.${location.pathname}`;
const { "paper-tester": tester, "paper-day": day } = document.getElementById("sheet").elements;
const note = document.getElementById("paper-note");

export const paper = () => (tester.value ? { tester: tester.value, day: day.value } : undefined);

function draw() {
  sessionStorage.setItem(KEY, JSON.stringify([tester.value, day.value]));
  note.hidden = !tester.value;
  const when = day.value ? `The date tested is ${day.value}.` : "Enter the date tested, at the foot of this page.";
  note.textContent = `You are typing up readings that ${tester.selectedOptions[0]?.text} wrote on paper. ${when}`;
  if (tester.value) tester.closest("details").open = true;
}

if (!tester.value) [tester.value, day.value] = JSON.parse(sessionStorage.getItem(KEY)) ?? ["", ""];
tester.closest("details").addEventListener("change", draw);
draw();
