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
  return element("p", {}, safe, link, " to save your work.");
}

function problemLine(item) {
  return element(
    "p",
    {},
    element("b", {}, "Not saved: "),
    `${item.description}. ${item.problem.message} `,
    element("a", { href: item.page }, "Open"),
    " ",
    ...(item.problem.status === "fault" ? [button("Try again", () => outbox.tryAgain(item)), " "] : []),
    button("Discard", () => outbox.discard(item)),
  );
}

let shown;
function draw() {
  const waiting = outbox.mine().filter((item) => !item.problem);
  const elsewhere = outbox.mine().filter((item) => item.problem && item.page !== location.pathname);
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
  const test = Number(event.target.getAttribute("action")?.match(/\/tests\/(\d+)\/submit\//)?.[1]);
  const unsaved = outbox.mine().find((item) => item.test === test);
  if (!unsaved) return;
  event.preventDefault();
  const message = `The test was not submitted, because one of its entries is not saved yet: ${unsaved.description}.`;
  document.getElementById("held-back")?.remove();
  event.target.closest("ul, .heading").before(element("p", { id: "held-back", className: "flash error", role: "alert" }, message));
}

addEventListener("submit", holdBack);
outbox.listen(draw);
draw();
