// Everything typed at the bench goes through here. An item is stored in the browser before it is
// sent, and removed only once the server has it. Its token lets the server recognise a resend.

const settings = document.getElementById("outbox").dataset;
const PREFIX = "soilweb.outbox.";
const ANSWERED = "soilweb.answered.";
const ANSWER_KEPT_MS = 60000;
const RETRY_MS = 2000;
const PATIENCE_MS = 20000;
const MOST_TRIES = 3; // of an item that the server fails on; then it waits for the person
const NOT_ANSWERING = [502, 503, 504]; // a proxy's words for a server that is away

const otherTabs = new BroadcastChannel("soilweb.outbox");
const listeners = [];
const faults = new Map();
let sending = false;
let retry;

/** Why nothing is getting through: "offline", "login", or null. */
export let obstacle = null;

// crypto.randomUUID needs HTTPS, which an office network may not have.
export function newToken() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Every person's items, oldest first. */
export function everyones() {
  return Object.keys(localStorage)
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => JSON.parse(localStorage.getItem(key)))
    .filter(Boolean)
    .sort((a, b) => a.order - b.order);
}

export const mine = () => everyones().filter((item) => item.user === settings.user);

/** `listener(item, answer)` after each answer; `listener()` after any other change. */
export const listen = (listener) => listeners.push(listener);

function announce(...news) {
  for (const listener of listeners) listener(...news);
}

/** An item with a `problem` waits for the person, and is not sent. */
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
  localStorage.setItem(PREFIX + stored.token, JSON.stringify(stored));
  announce();
  send();
  return stored;
}

export function discard(item) {
  localStorage.removeItem(PREFIX + item.token);
  announce();
}

export const tryAgain = (item, changes = {}) => put({ ...item, ...changes, problem: undefined });

/** Accept a correction that the server suggested for a determination. */
export function putMend(test, number, mend, description) {
  const entries = mend.entries.map((entry) => ({ ...entry, token: newToken() }));
  return put({ kind: "cells", test, number, entries, reason: mend.reason, description });
}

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
  if ([400, 413].includes(response.status)) return { status: "refused", message: "The server could not read it." };
  const answer = response.ok && (await response.json().catch(() => null));
  const message = `The server failed each time that it was sent (status ${response.status}). It is kept in this browser.`;
  return answer?.status ? answer : { status: "fault", message };
}

async function send() {
  if (sending) return;
  sending = true;
  clearTimeout(retry);
  // While one item is being tried again, what follows it in its test waits, and nothing else.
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

/** The next page may have been laid out before this was saved, and may not be listening yet. */
function keepAnswer(item, answer) {
  const key = ANSWERED + answer.test.id;
  const earlier = JSON.parse(localStorage.getItem(key));
  const details = answer.details ?? (earlier?.at > Date.now() - ANSWER_KEPT_MS ? earlier.answer.details : undefined);
  localStorage.setItem(key, JSON.stringify({ at: Date.now(), item, answer: { ...answer, details } }));
}

function catchUp() {
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(ANSWERED))) {
    const kept = JSON.parse(localStorage.getItem(key));
    if (kept?.at >= performance.timeOrigin) announce(kept.item, kept.answer);
    else if (kept?.at < Date.now() - ANSWER_KEPT_MS) localStorage.removeItem(key);
  }
}

function settle(item, answer) {
  const key = PREFIX + item.token;
  const { test, details, ...problem } = answer;
  if (test) keepAnswer(item, answer);
  if (answer.status === "saved") localStorage.removeItem(key);
  else if (localStorage.getItem(key)) localStorage.setItem(key, JSON.stringify({ ...item, problem }));
  otherTabs.postMessage([item, answer]);
  announce(item, answer);
}

otherTabs.addEventListener("message", (event) => announce(...event.data));
addEventListener("storage", () => announce());
addEventListener("online", send);
addEventListener("focus", send);
// After the page's own scripts have started to listen.
addEventListener("DOMContentLoaded", () => {
  catchUp();
  send();
});
