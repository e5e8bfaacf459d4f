// Keeps what is on screen fresh, at a bounded cost to the venue.
//
// A poll has one call in flight at a time, and waits longer after a large answer, because the
// venue's work grows with the bytes it writes. Nothing is polled while the tab is hidden.

import { ApiError, call, link } from "./api.js";
import { byId, write } from "./dom.js";

const BYTES_PER_MS = 40; // for each poll
const PATIENCE_MS = 5_000; // after this the venue counts as lost
const SETTLE_MS = 40; // so that a held arrow key does not fetch every row that it passes

const running = new Set();
const reasonsToRest = new Set();

export class Poll {
  #timer;
  #abort;
  #problem = "";

  /** `load(get)` fetches and draws. A `pulse` goes on while the venue is lost, to find it again. */
  constructor(everyMs, load, { pulse = false } = {}) {
    Object.assign(this, { everyMs, load, pulse });
  }

  start() {
    running.add(this);
    this.refresh();
  }

  stop() {
    running.delete(this);
    this.#report("");
    this.refresh();
  }

  /** Loads now. An answer still on its way is dropped: it may be about the previous choice. */
  refresh() {
    clearTimeout(this.#timer);
    this.#abort?.abort();
    const resting = [...reasonsToRest].some((reason) => !(this.pulse && reason === "lost"));
    if (running.has(this) && !resting) this.#timer = setTimeout(() => this.#run(true), SETTLE_MS);
  }

  async #run(first) {
    const { signal } = (this.#abort = new AbortController());
    let bytes = 0;
    const get = async (route) => {
      const patient = AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]);
      const text = await call("GET", route, { signal: patient });
      signal.throwIfAborted();
      bytes += text.length;
      return JSON.parse(text);
    };
    try {
      await this.load(get);
      this.#report("");
    } catch (error) {
      if (error instanceof ApiError) this.#report(error.message);
      else if (!signal.aborted && !reasonsToRest.size) reportError(error);
    }
    if (signal.aborted) return;
    const wait = first ? this.everyMs : Math.max(this.everyMs, bytes / BYTES_PER_MS);
    this.#timer = setTimeout(() => this.#run(false), wait);
  }

  #report(problem) {
    this.#problem = problem;
    write(byId("trouble"), [...running].map((poll) => poll.#problem).find(Boolean));
  }
}

export function refreshAll() {
  for (const poll of running) poll.refresh();
}

export function rest(reason, resting) {
  if (resting === reasonsToRest.has(reason)) return;
  if (resting) reasonsToRest.add(reason);
  else reasonsToRest.delete(reason);
  refreshAll();
}

const followVisibility = () => rest("hidden", document.hidden);
document.addEventListener("visibilitychange", followVisibility);
followVisibility();
link.addEventListener("lost", () => rest("lost", true));
link.addEventListener("found", () => rest("lost", false));
