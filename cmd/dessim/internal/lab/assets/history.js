// Undo and redo for the scenario. A browser forgets its own as soon as a script changes the text.

/** The pause that ends a run of like changes, in milliseconds. */
const PAUSE = 1000;
const MOST_STEPS = 200;

export class History {
  /** @type {string[]} */
  #texts = [];
  #at = -1;
  #last = { cause: "", time: 0 };

  get canUndo() {
    return this.#at > 0;
  }

  get canRedo() {
    return this.#at < this.#texts.length - 1;
  }

  /**
   * @param {string} text The text after a change.
   * @param {string} cause Changes in quick succession with the same cause are one step, unless it is "".
   */
  record(text, cause) {
    if (text === this.#texts[this.#at]) return;
    const time = performance.now(), goesOn = cause !== "" && cause === this.#last.cause && time - this.#last.time < PAUSE;
    this.#texts = [...this.#texts.slice(0, goesOn ? this.#at : this.#at + 1), text].slice(-MOST_STEPS);
    this.#at = this.#texts.length - 1;
    this.#last = { cause, time };
  }

  /**
   * Returns the text one step back (−1) or on (1), if there is one.
   * @param {number} direction
   */
  step(direction) {
    if (!(direction < 0 ? this.canUndo : this.canRedo)) return undefined;
    this.#last.cause = "";
    this.#at += direction;
    return this.#texts[this.#at];
  }
}
