// Shows a tray on every page with what has been typed in this browser but is not on the server yet.

import { button, counted, element } from "./elements.js";
import * as outbox from "./outbox.js";

const tray = document.getElementById("outbox");
const count = (items) => counted(items.length, "entry is", "entries are");

function waitingLine(waiting) {
  const safe = element("b", {}, `${count(waiting)} kept in this browser. `);
  if (outbox.obstacle === "offline") {
    return element("p", {}, safe, "The server is not answering. You can keep working: everything will be sent when the server is back.");
  }
  const link = element("a", { href: tray.dataset.login }, `Log in as ${tray.dataset.name}`);
  return element("p", {}, safe, "Your login has expired. ", link, " to save your work.");
}

function problemLine(item) {
  return element(
    "p",
    {},
    element("b", {}, "Not saved: "),
    `${item.description}. ${item.problem.message} `,
    ...(item.kind === "undo" ? [] : [element("a", { href: item.page }, "Open its page"), " "]),
    ...(outbox.isRefused(item) ? [] : [button("Try again", () => outbox.tryAgain(item)), " "]),
    button("Discard", () => outbox.discard(item)),
  );
}

let shown;
function draw() {
  const waiting = outbox.mine().filter((item) => !item.problem);
  // A page shows the problems of its own entries beside them. An undo has no place of its own.
  const elsewhere = outbox.mine().filter((item) => item.problem && (item.kind === "undo" || item.page !== location.pathname));
  const otherPeoples = outbox.everyones().filter((item) => item.user !== tray.dataset.user);
  const lines = [
    ...(waiting.length && outbox.obstacle ? [waitingLine(waiting)] : []),
    ...elsewhere.map(problemLine),
    ...[...new Set(otherPeoples.map((item) => item.userName))].map((name) => {
      const theirs = otherPeoples.filter((item) => item.userName === name);
      return element("p", {}, `${count(theirs)} waiting in this browser until ${name} logs in here.`);
    }),
  ];
  // Redrawing at each retry would take the focus from a link in the tray.
  const text = lines.map((line) => line.textContent).join();
  if (text !== shown) tray.replaceChildren(...lines);
  shown = text;
  tray.hidden = !lines.length;
}

/** Stop a test from being submitted while it has an unsaved entry, or the engineer would review an old reading. */
function holdBack(event) {
  const [, what, id] = event.target.getAttribute("action")?.match(/\/(tests|worksheets)\/(\d+)\/submit\//) ?? [];
  // An undo from the Oven page names only a tin, so it may be about any test.
  const mayBeOfIt = (item) => item.kind === "undo" && !item.test && !outbox.isRefused(item);
  const unsaved = what && outbox.mine().find((item) => (what === "tests" && item.test === Number(id)) || mayBeOfIt(item));
  if (!unsaved) return;
  event.preventDefault();
  const message = `Nothing was submitted, because an entry is not saved yet: ${unsaved.description}.`;
  document.getElementById("held-back")?.remove();
  (event.target.closest("ul, .heading") ?? event.target).before(element("p", { id: "held-back", className: "flash error", role: "alert" }, message));
}

// Leave the focus where it is. Leaving a cell would save it and redraw the tray, and the click would then miss.
tray.addEventListener("mousedown", (event) => event.target.closest("a, button") && event.preventDefault());
addEventListener("submit", holdBack);
outbox.listen(draw);
draw();
