// Keeps the edits to each lesson, and the user's own scenario, for as long as the tab is open, through reloads.

const KEY = "dessim drafts";

export class Drafts {
  /** @type {Map<string, string>} */
  #texts = new Map();

  constructor() {
    try {
      this.#texts = new Map(JSON.parse(sessionStorage.getItem(KEY) ?? "[]"));
    } catch {
      // A browser may forbid storage. Edits then last until a reload.
    }
  }

  /**
   * Returns a scenario as it was last edited, if it was.
   * @param {string} name
   */
  of(name) {
    return this.#texts.get(name);
  }

  /**
   * @param {string} name
   * @param {string} text
   * @param {string} original What it is without edits.
   */
  keep(name, text, original) {
    if (text === original) this.#texts.delete(name);
    else this.#texts.set(name, text);
    try {
      sessionStorage.setItem(KEY, JSON.stringify([...this.#texts]));
    } catch {
      // Storage is forbidden or full; the map still has the edit.
    }
  }
}
