// Asks the engine for runs, and hands on what it says at a pace that can be watched.
import { engine } from "./engine.js";
import { wordsOf } from "./protocol.js";

/** @import {Message, Request} from "./protocol.js" */

/** The least time for which a snapshot stays up, in milliseconds: most runs end too soon to be watched. */
const DWELL = 140;
/** How long a run may take to show its first picture before the next cancels it, in milliseconds. */
const GRACE = 250;

/** @param {number} milliseconds */
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Runs {
  #show;
  #running = new AbortController();
  /** Whether a run still waits for its first picture. */
  #waiting = false;
  /** @type {Request | undefined} The one to follow it. */
  #next;

  /** @param {(message: Message, scenario: string) => void} show The last message of a run is a fault or a final snapshot. */
  constructor(show) {
    this.#show = show;
  }

  /**
   * Runs a scenario in place of any under way. While a slider is dragged, each
   * run is let show one picture before the next cancels it, unless that takes long.
   * @param {Request} request
   */
  async start(request) {
    this.#next = request;
    if (this.#waiting) return;
    this.#waiting = true;
    while (this.#next) {
      const asked = this.#next;
      this.#next = undefined;
      await Promise.race([sleep(GRACE), new Promise((resolve) => this.#run(asked, () => resolve(undefined)))]);
    }
    this.#waiting = false;
  }

  /**
   * @param {Request} request
   * @param {() => void} answered Called once there is something to see.
   */
  async #run(request, answered) {
    this.#running.abort();
    const { signal } = (this.#running = new AbortController());
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    let turn = Promise.resolve(), ended = false, received = 0;
    /** @param {Message} message */
    const receive = (message) => {
      ended ||= Boolean(message.fault ?? message.snapshot?.final);
      const number = ++received;
      turn = turn.then(async () => {
        // Who has asked for less motion is spared the stages that are over already.
        if (signal.aborted || (calm && message.snapshot && !message.lesson && number < received)) return;
        this.#show(message, request.scenario);
        if (message.snapshot ?? message.fault) answered();
        if (message.snapshot) await sleep(DWELL);
      }).catch(reportError);
    };
    let problem = "The run broke off.";
    await engine.run(request, signal, receive).catch((error) => (problem = wordsOf(error)));
    if (!ended) receive({ fault: { message: problem, line: 0, passing: true } });
  }
}
