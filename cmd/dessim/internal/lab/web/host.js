// Keeps a worker with the engine in it, and passes calls to it.

/**
 * @typedef {object} Call
 * @property {{id: number, route: string, body: string}} message
 * @property {(answer: any) => void} receive
 * @property {(error?: Error) => void} settle
 * @property {boolean} cancelled
 * @property {number} timer Fires if the worker neglects the call.
 */

/** How long the worker may ignore a cancellation, in milliseconds. An exact solver does not pause to listen. */
const DEAF = 1000;
/** How long it may take over any call. The engine ends one sooner, if it pauses. */
const STUCK = 30_000;

export class Host {
  #module;
  /** @type {Worker | undefined} */
  #worker;
  #ready = false;
  /** @type {Map<number, Call>} */
  #calls = new Map();
  #count = 0;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /**
   * Asks the engine, and resolves when it has said all.
   * @param {string} route
   * @param {unknown} request
   * @param {(answer: any) => void} receive
   * @param {AbortSignal} [signal]
   * @returns {Promise<void>}
   */
  call(route, request, receive, signal) {
    return new Promise((resolve, reject) => {
      const id = ++this.#count;
      /** @type {Call} */
      const call = {
        message: { id, route, body: JSON.stringify(request) }, receive, cancelled: false, timer: 0,
        settle: (error) => {
          clearTimeout(call.timer);
          this.#calls.delete(id);
          if (error) reject(error);
          else resolve();
        },
      };
      this.#calls.set(id, call);
      signal?.addEventListener("abort", () => this.#cancel(call));
      if (this.#ready) this.#post(call);
      else if (!this.#worker) this.#start();
    });
  }

  /** @param {Call} call */
  #post(call) {
    this.#worker?.postMessage(call.message);
    this.#expect(call, STUCK);
  }

  /** @param {Call} call */
  #cancel(call) {
    if (!this.#calls.has(call.message.id)) return;
    call.cancelled = true;
    if (!this.#ready) {
      call.settle();
      return;
    }
    this.#worker?.postMessage({ ...call.message, route: "cancel", body: "" });
    this.#expect(call, DEAF);
  }

  /**
   * Replaces the worker, unless it ends a call in time. The other calls are then made again.
   * @param {Call} call
   * @param {number} milliseconds
   */
  #expect(call, milliseconds) {
    clearTimeout(call.timer);
    call.timer = setTimeout(() => {
      call.settle(new Error(`The lab stops a run after ${STUCK / 1000} s; dessim run has no such limit.`));
      this.#stop();
      this.#start();
    }, milliseconds);
  }

  #stop() {
    this.#worker?.terminate();
    [this.#worker, this.#ready] = [undefined, false];
    for (const call of this.#calls.values()) {
      clearTimeout(call.timer);
      if (call.cancelled) call.settle();
    }
  }

  #start() {
    const worker = (this.#worker = new Worker("worker.js"));
    worker.onmessage = ({ data: { ready, id, line, error } }) => {
      if (worker !== this.#worker) return;
      const call = this.#calls.get(id);
      if (ready) {
        this.#ready = true;
        for (const waiting of this.#calls.values()) this.#post(waiting);
      } else if (line) call?.receive(JSON.parse(line));
      else call?.settle(error && new Error(error));
    };
    worker.onerror = (event) => {
      if (worker !== this.#worker) return;
      this.#stop();
      for (const call of this.#calls.values()) call.settle(new Error(`The engine stopped: ${event.message || "its files could not be loaded"}.`));
    };
    worker.postMessage(this.#module);
  }
}
