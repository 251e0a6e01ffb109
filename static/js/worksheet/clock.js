// Starts and ends a test that is read against a clock, and shows when each reading is due.

import { ask } from "./question.js";
import { hasEnded, hasStarted, setDetail } from "./details.js";
import { firstReading, nextReadings } from "./cursor.js";
import { cellAt, parts, state, stored, testOf } from "./state.js";

const SOON_MS = 30 * 1000;
const serverAhead = state.now - Date.now(); // A bench PC's clock is often wrong.

export async function startClock(part) {
  const id = testOf(part);
  const question = `The clock for ${part.dataset.sample} has already been started. Restart it?`;
  if (hasStarted(id) && !(await ask(question, ["Restart from now"], { escape: "Keep the start time" }))) return;
  setDetail(id, "started_at", "now", "Start");
  firstReading(part)?.focus();
}

function inWords(ms) {
  const seconds = Math.round(Math.abs(ms) / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const length = hours ? `${hours} h ${minutes} min` : `${minutes}:${String(seconds % 60).padStart(2, "0")}`;
  return ms < 0 ? `${length} overdue` : `in ${length}`;
}

export function drawClocks() {
  const next = nextReadings();
  for (const [id, part] of parts) {
    const line = part.querySelector(".clock .next");
    if (!line) continue;
    for (const cell of part.querySelectorAll("tbody th.due")) {
      const { number } = cell.parentElement.dataset;
      cell.textContent = stored.get(id).clock.due[number]?.[1] ?? number;
    }
    part.querySelector("[data-ends]").textContent = hasEnded(id) ? "Resume the test" : "End the test";
    part.querySelector("[data-starts]").hidden = hasEnded(id) || hasStarted(id);
    const { number, at, time } = next.find((each) => each.part === part) ?? {};
    const clock = time && cellAt(part, number, state.timing.clock);
    const left = at - serverAhead - Date.now();
    line.textContent = clock ? `The ${clock.value || clock.placeholder} min reading is due at ${time} (${inWords(left)}).` : "";
    line.classList.toggle("soon", Boolean(clock) && left < SOON_MS);
  }
}

for (const [id, part] of parts) {
  part.querySelector("[data-starts]")?.addEventListener("click", () => startClock(part));
  part.querySelector("[data-ends]")?.addEventListener("click", () => setDetail(id, "is_ended", hasEnded(id) ? "" : "on", "Ended"));
}
if (state.timing) setInterval(drawClocks, 1000);
