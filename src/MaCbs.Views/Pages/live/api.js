import { update } from './state.js';

// Longer than the 4 s after which a busy planner says so itself.
const MILLISECONDS_TO_ANSWER = 5000;
const MILLISECONDS_FOR_A_FLOOR = 60000;
const MILLISECONDS_TO_RETRY = 1000;
const MILLISECONDS_WHILE_HIDDEN = 3000;
const LONGEST_REST = 10000;

/** An answer other than success, with the planner's words. */
export class Refusal extends Error {
  constructor(status, cause) {
    super(cause);
    this.status = status;
  }
}

export const apiPath = (collection, name) => `${collection}/${encodeURIComponent(name)}`;

export async function request(method, path, body) {
  const headers = { 'Content-Type': 'application/json' };
  if (sessionStorage.token) headers.Authorization = `Bearer ${sessionStorage.token}`;
  const signal = AbortSignal.timeout(path.startsWith('floor') ? MILLISECONDS_FOR_A_FLOOR : MILLISECONDS_TO_ANSWER);
  const response = await fetch(`api/${path}`, { method, headers, signal, body: body && JSON.stringify(body) });
  if (response.ok) return response.json();
  const failure = await response.json().catch(() => null);
  throw new Refusal(response.status, failure?.error ?? `status ${response.status}`);
}

const feeds = [];

/**
 * Keeps the answer to one GET fresh. The page polls and holds no stream open, because a browser has six connections
 * to a server for all of its tabs, and because a slow page then skips states and does not fall behind.
 */
export class Feed {
  /** The latest answer. It outlasts a fault. */
  value = null;
  fault = null;
  #path = null;
  #version = null;
  #round = 0;
  #timer = 0;
  #period;
  #restFactor;

  /** `period` is in milliseconds. After an answer it rests for at least `restFactor` times as long as that took. */
  constructor(period, restFactor = 10) {
    this.#period = period;
    this.#restFactor = restFactor;
    feeds.push(this);
  }

  /** Asks for this path from now on, or with null for nothing. A new `version` makes it ask again. */
  follow(path, version = null) {
    if (path === this.#path && version === this.#version) return;
    this.#path = path;
    this.#version = version;
    this.value = null;
    this.fault = null;
    this.#ask();
  }

  refresh() {
    if (this.#period < Infinity) this.#ask();
  }

  async #ask() {
    clearTimeout(this.#timer);
    const round = ++this.#round;
    if (!this.#path) return;
    const started = performance.now();
    const outcome = await request('GET', this.#path).then(value => ({ value, fault: null }), fault => ({ fault }));
    if (round !== this.#round) return;
    Object.assign(this, outcome);
    const rest = this.#restAfter(performance.now() - started);
    if (rest < Infinity) this.#timer = setTimeout(() => this.#ask(), rest);
    update();
  }

  #restAfter(took) {
    if (this.fault) return MILLISECONDS_TO_RETRY;
    const period = document.hidden ? Math.max(this.#period, MILLISECONDS_WHILE_HIDDEN) : this.#period;
    return Math.max(period - took, Math.min(this.#restFactor * took, LONGEST_REST));
  }
}

export const refreshFeeds = () => feeds.forEach(feed => feed.refresh());

document.addEventListener('visibilitychange', refreshFeeds);
