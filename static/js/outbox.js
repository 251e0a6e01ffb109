// Sends everything that is typed at the bench. An item is stored in the browser before it is
// sent, and removed only once the server has it. Its token lets the server recognise a resend.
//
// An answer can be lost, so an item that may have been saved is never just forgotten. Correcting or
// undoing it is a further item, which is sent after it, and whose answer says what the server holds.

const settings = document.getElementById("outbox").dataset;
const PREFIX = "soilweb.outbox.";
const ANSWERED = "soilweb.answered.";
const ANSWER_KEPT_MS = 60000;
const RETRY_MS = 2000;
const PATIENCE_MS = 20000;
const MOST_TRIES = 3; // After this many server errors, an item waits for the person.
const NOT_ANSWERING = [502, 503, 504]; // A proxy gives these when the server is down.

const otherTabs = new BroadcastChannel("soilweb.outbox");
const listeners = [];
const faults = new Map();
let sending = false;
let retry;

/** Says why nothing can be sent: "offline" or "login". It is null while sending works. */
export let obstacle = null;

// crypto.randomUUID needs HTTPS, which an office network may not have.
export function newToken() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Return the items of everyone who has used this browser, oldest first. */
export function everyones() {
  return Object.keys(localStorage)
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => JSON.parse(localStorage.getItem(key)))
    .filter(Boolean)
    .sort((a, b) => a.order - b.order);
}

export const mine = () => everyones().filter((item) => item.user === settings.user);

/** Call `listener(item, answer)` after each answer from the server, and `listener()` after any other change. */
export const listen = (listener) => listeners.push(listener);

/** Return whether the item is known not to be saved. After a server's fault, nobody knows. */
export const isRefused = (item) => Boolean(item.problem) && item.problem.status !== "fault";

/** Return what an item writes: for each cell or field, its place and the name that a later item sees it by. */
function writesOf(item) {
  if (item.kind === "detail") return [{ place: `${item.test} ${item.field}`, name: item.text, write: item }];
  return (item.entries ?? []).map((entry) => ({ place: `${item.test} ${item.number} ${entry.cell} ${entry.position}`, name: entry.token, write: entry }));
}

/** Note on a new item what the entries that it types over had seen, since those may yet be refused. */
function noteWhatWasSeen(item) {
  const earlier = mine().flatMap(writesOf);
  for (const { place, write } of writesOf(item)) {
    const over = earlier.filter((each) => each.place === place && each.name === write.seen).at(-1)?.write;
    if (over) write.seenBefore = [over.seen, ...(over.seenBefore ?? [])];
  }
}

/** Return whether `later` undoes the item or types over all of it. A correction that lacks its reason does neither. */
function replaces(later, item) {
  if (later.order <= item.order || later.problem?.status === "reason") return false;
  const [old, now] = [item, later].map((each) => writesOf(each).map(({ place }) => place));
  return later.undoes === item.token || (old.length > 0 && old.every((place) => now.includes(place)));
}

/** Remove each item that has a problem, if a later item has taken its place. */
function dropReplaced() {
  const items = mine();
  for (const item of items) {
    if (item.problem && items.some((later) => replaces(later, item))) localStorage.removeItem(PREFIX + item.token);
  }
}

function announce(...news) {
  for (const listener of listeners) listener(...news);
}

/** Store an item, start sending, and return the item. One with a `problem` is not sent, but waits for the person. */
export function put(item) {
  const last = everyones().at(-1)?.order ?? 0;
  const stored = {
    token: newToken(),
    user: settings.user,
    userName: settings.name,
    page: location.pathname,
    typedAt: Date.now(),
    order: last + 1,
    ...item,
  };
  if (!item.token) noteWhatWasSeen(stored);
  localStorage.setItem(PREFIX + stored.token, JSON.stringify(stored));
  dropReplaced();
  announce();
  send();
  return stored;
}

/**
 * Take an item back, whether it is waiting, refused or saved. Unless the server has refused it, a further item
 * undoes it, and `more` adds to that item. Discarding an undo leaves things as they are on the server.
 */
export function discard(item, more = {}) {
  const { token, test, tin, entries = [item], description } = item;
  // Read the item again, since it may have been sent again while its button was on screen.
  const now = JSON.parse(localStorage.getItem(PREFIX + token));
  if (item.kind === "undo" || (now && isRefused(now))) {
    localStorage.removeItem(PREFIX + token);
    return announce();
  }
  const undone = entries.map((entry) => entry.token);
  put({ kind: "undo", undoes: token, undone, test, tin, reason: "Discarded", description: `Undoing “${description.replace(/[“”]/g, "")}”`, ...more });
}

export const tryAgain = (item, changes = {}) => put({ ...item, ...changes, problem: undefined });

/** Accept a correction that the server suggested for a determination. */
export function putMend(test, number, mend, description) {
  const entries = mend.entries.map((entry) => ({ ...entry, token: newToken() }));
  return put({ kind: "cells", test, number, entries, reason: mend.reason, description });
}

/** Post one item, and return the server's answer or one that describes the failure. */
async function deliver(item) {
  const request = {
    method: "POST",
    headers: { "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "" },
    body: JSON.stringify({ ...item, age: Date.now() - item.typedAt }),
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE_MS),
  };
  const response = await fetch(settings.send, request).catch(() => null);
  if (!response || NOT_ANSWERING.includes(response.status)) return { status: "offline" };
  if (response.type === "opaqueredirect" || response.status === 403) return { status: "someone_else" };
  if ([400, 413].includes(response.status)) return { status: "refused", message: "The server could not read this entry. Discard it, and type it again." };
  const answer = response.ok && (await response.json().catch(() => null));
  const message = `The server failed each time that this entry was sent (error ${response.status}). It is kept in this browser. Try again, and tell your manager if it still fails.`;
  return answer?.status ? answer : { status: "fault", message };
}

/** Send this person's items one at a time, in order, and try again later if any are left. */
async function send() {
  if (sending) return;
  sending = true;
  clearTimeout(retry);
  // While an item waits to be tried again, only the later items of the same test or tin wait with it.
  const faulty = new Set();
  const next = () => mine().find((item) => !item.problem && !faulty.has(item.test ?? item.tin));
  let item;
  while ((item = next())) {
    const answer = await deliver(item);
    obstacle = { offline: "offline", someone_else: "login" }[answer.status] ?? null;
    if (obstacle) break;
    const tries = (faults.get(item.token) ?? 0) + 1;
    if (answer.status === "fault" && tries < MOST_TRIES) {
      faults.set(item.token, tries);
      faulty.add(item.test ?? item.tin);
    } else {
      faults.delete(item.token);
      settle(item, answer);
    }
  }
  sending = false;
  if (mine().some((each) => !each.problem)) {
    announce();
    retry = setTimeout(send, RETRY_MS);
  }
}

/** Store an answer for the next page, which may have been drawn before the save and may not be listening yet. */
function keepAnswer(item, answer) {
  const key = ANSWERED + answer.test.id;
  const earlier = JSON.parse(localStorage.getItem(key));
  const details = answer.details ?? (earlier?.at > Date.now() - ANSWER_KEPT_MS ? earlier.answer.details : undefined);
  localStorage.setItem(key, JSON.stringify({ at: Date.now(), item, answer: { ...answer, details } }));
}

/** Announce the stored answers that came after this page was requested, and delete old ones. */
function catchUp() {
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(ANSWERED))) {
    const kept = JSON.parse(localStorage.getItem(key));
    if (kept?.at >= performance.timeOrigin) announce(kept.item, kept.answer);
    else if (kept?.at < Date.now() - ANSWER_KEPT_MS) localStorage.removeItem(key);
  }
}

/** Remove a saved item, or store a refused one with its problem. Then tell every open tab. */
function settle(item, answer) {
  const key = PREFIX + item.token;
  if (!localStorage.getItem(key)) return; // Another tab has dealt with the item, and may have newer answers.
  const { test, details, ...problem } = answer;
  if (test) keepAnswer(item, answer);
  if (answer.status === "saved") localStorage.removeItem(key);
  else localStorage.setItem(key, JSON.stringify({ ...item, problem }));
  dropReplaced();
  otherTabs.postMessage([item, answer]);
  announce(item, answer);
}

otherTabs.addEventListener("message", (event) => announce(...event.data));
addEventListener("storage", () => announce());
addEventListener("online", send);
addEventListener("focus", send);
// Wait for this event, so that the page's own scripts are listening before anything is announced.
addEventListener("DOMContentLoaded", () => {
  catchUp();
  send();
});
