// Keeps the edits to each lesson for as long as the tab is open, through reloads.

/** @typedef {{name: string, scenario: string}} Original */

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
   * Returns a lesson's scenario as it was last edited.
   * @param {Original} lesson
   */
  of(lesson) {
    return this.#texts.get(lesson.name) ?? lesson.scenario;
  }

  /**
   * @param {Original} lesson
   * @param {string} text
   */
  keep(lesson, text) {
    if (text === lesson.scenario) this.#texts.delete(lesson.name);
    else this.#texts.set(lesson.name, text);
    try {
      sessionStorage.setItem(KEY, JSON.stringify([...this.#texts]));
    } catch {
      // Storage is forbidden or full; the map still has the edit.
    }
  }
}
