// Talking to Python. A channel never hands over an answer once a newer one has come or it was closed.

import { showBusy } from "./notices.js";

const PATIENCE_MS = 700;
// Small games run uncompiled, so this shows only if the server says that the compiler is at work.
const COMPILING = "Compiling for this machine, to make heavy work fast. Later runs will skip it.";
const pending = new Set(); // Of requests, oldest first.
let watching = false;

/** While a request is slow, says so, and says whether the compiler is the cause. */
async function watch() {
  if (watching) return;
  watching = true;
  let compiled = false;
  while (pending.size) {
    await new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
    const [oldest] = pending;
    if (!oldest || performance.now() - oldest.began < PATIENCE_MS) continue;
    const status = await fetch("api/status")
      .then((reply) => reply.json())
      .catch(() => ({}));
    compiled ||= status.compiling;
    if (pending.size) showBusy(compiled ? COMPILING : "Working…");
  }
  watching = false;
}

/** Posts plain data or a file. Throws an Error that is fit to show, with the server's `choices`. */
export async function post(route, body) {
  const isFile = body instanceof Blob;
  const request = { began: performance.now() };
  pending.add(request);
  watch();
  let reply, answer;
  try {
    reply = await fetch(`api/${route}`, {
      method: "POST",
      headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
      body: isFile ? body : JSON.stringify(body),
    });
    answer = await reply.json();
  } catch {
    throw new Error(
      reply
        ? `The server failed (status ${reply.status}); its terminal says why. Your scene is kept.`
        : "The server does not answer. Is perigame serve still running? Your scene is kept.",
    );
  } finally {
    pending.delete(request);
    if (!pending.size) showBusy(null);
  }
  if (!reply.ok) throw Object.assign(new Error(answer.error), { choices: answer.choices });
  return answer;
}

export class Channel {
  #issued = 0;
  #settled = 0;
  #running = 0;
  #queued = null;

  /** `width` is how many requests may be out at once. Of those that must wait, only the last goes. */
  constructor(width) {
    this.width = width;
  }

  /** Calls `ask`, then `accept` with its answer or `refuse` with its error, unless that is late. */
  send(ask, accept, refuse) {
    this.#queued = { ask, accept, refuse, number: ++this.#issued };
    this.#next();
  }

  /** Whether the newest request has been dealt with. */
  get idle() {
    return this.#settled === this.#issued;
  }

  /** Makes every answer that is still to come late. */
  close() {
    this.#queued = null;
    this.#settled = this.#issued;
  }

  async #next() {
    if (!this.#queued || this.#running >= this.width) return;
    const { ask, accept, refuse, number } = this.#queued;
    this.#queued = null;
    this.#running++;
    const [handle, outcome] = await ask().then(
      (answer) => [accept, answer],
      (error) => [refuse, error],
    );
    this.#running--;
    this.#next();
    if (number <= this.#settled) return;
    this.#settled = number;
    handle(outcome);
  }
}
