// Knows what the server holds for the Oven page: the tins that are drying, and each recent weighing.

const PAUSE_MS = 200;
const RETRY_MS = 2000;
const PATIENCE_MS = 20000;
const MOST_TOKENS = 50;

const list = document.getElementById("drying");
/** Holds each test as the server last described it, by its ID. */
export const tests = new Map();
/** Holds, by a weighing's token, its test's ID and its cell. The value is null if it was never stored. */
export const places = new Map();
let isAsking = false;
let isWanted = false;

/** Take note of the server's answer to an item from the outbox. */
export function note(item, { status, test, number, cell, position }) {
  if (test) tests.set(test.id, test);
  if (item.kind === "oven" && status === "saved") places.set(item.token, { id: test.id, number, cell, position });
}

/** Fetch the list of drying tins and the places of these weighings. Return whether the server answered. */
async function ask(tokens) {
  const before = new Map(tests);
  const url = `${list.dataset.state}?${new URLSearchParams(tokens.map((token) => ["token", token]))}`;
  const request = { redirect: "error", cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) };
  const state = await fetch(url, request).then((response) => response.json()).catch(() => null);
  if (!state) return false;
  // An answer that came in the meantime may be newer than this one.
  for (const test of state.tests) if (tests.get(test.id) === before.get(test.id)) tests.set(test.id, test);
  for (const token of tokens) places.set(token, state.weighings[token] ?? null);
  if (list.drawnAs !== state.contents) list.innerHTML = list.drawnAs = state.contents; // The server has escaped its text.
  return true;
}

/** Bring the page up to date, and keep trying until that works. `unknown()` returns the tokens to ask about. */
export async function refresh(unknown, redraw) {
  isWanted = true;
  if (isAsking) return;
  isAsking = true;
  while (isWanted) {
    isWanted = false;
    const hasAnswered = await ask(unknown().slice(-MOST_TOKENS));
    if (hasAnswered) redraw();
    else isWanted = true;
    await new Promise((resolve) => setTimeout(resolve, hasAnswered ? PAUSE_MS : RETRY_MS));
  }
  isAsking = false;
}
