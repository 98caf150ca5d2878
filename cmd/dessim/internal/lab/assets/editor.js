// The scenario's editor: its text, its line numbers, and the mark of a mistake.
import { element } from "./element.js";
import { button, find, part } from "./find.js";
import { History } from "./history.js";

export class Editor {
  #area = find("editor", HTMLTextAreaElement);
  #history = new History();
  #faultyLine = 0;
  #changed;

  /** @param {(cause: string) => void} changed Its argument is "typing", or what was given to replace. */
  constructor(changed) {
    this.#changed = changed;
    const area = this.#area;
    area.onscroll = () => (part("gutter").scrollTop = area.scrollTop);
    area.oninput = (event) => {
      // What replaces much at once is a step of its own.
      const keyed = event instanceof InputEvent && !/Paste|Drop|Cut/.test(event.inputType) && (event.data?.length ?? 0) <= 1;
      this.#note(keyed ? "typing" : "");
    };
    area.onbeforeinput = (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      this.#step(event.inputType === "historyUndo" ? -1 : 1);
    };
    document.addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && (key !== "y" || event.metaKey))) return;
      event.preventDefault();
      this.#step(key === "z" && !event.shiftKey ? -1 : 1);
    });
    button("undo").onclick = () => this.#step(-1);
    button("redo").onclick = () => this.#step(1);
  }

  get text() {
    return this.#area.value;
  }

  /**
   * Changes the text in a step that can be undone.
   * @param {string} text
   * @param {string} [cause] As for History.record.
   */
  replace(text, cause = "") {
    const { scrollTop } = this.#area;
    Object.assign(this.#area, { value: text, scrollTop });
    this.#note(cause);
  }

  /** @param {number} line The line of a mistake, or 0 for none. */
  mark(line) {
    this.#faultyLine = line;
    this.#area.ariaInvalid = `${line > 0}`;
    this.#area.classList.toggle("faulty", line > 0);
    this.#area.style.setProperty("--line", `${line}`);
    this.#numberLines();
  }

  /** Scrolls past the opening comments, which the page shows in its own way, and which give the answer away. */
  skipComments() {
    const lines = this.text.split("\n"), first = lines.findIndex((line) => line.startsWith("#"));
    const after = lines.findIndex((line, i) => i > first && !line.startsWith("#"));
    this.#area.scrollTop = Math.max(after, 0) * parseFloat(getComputedStyle(this.#area).lineHeight) + 8;
  }

  goToMark() {
    const area = this.#area, lines = this.text.split("\n"), line = this.#faultyLine;
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (area.scrollHeight * line) / lines.length - area.clientHeight / 2;
    area.scrollIntoView({ block: "center" });
  }

  /** @param {number} direction */
  #step(direction) {
    const before = this.text, text = this.#history.step(direction);
    if (text === undefined) return;
    this.replace(text);
    // The caret goes to the end of what changed.
    let tail = 0;
    while (tail < Math.min(before.length, text.length) && before.at(-1 - tail) === text.at(-1 - tail)) tail++;
    if (document.activeElement === this.#area) this.#area.setSelectionRange(text.length - tail, text.length - tail);
  }

  /** @param {string} cause */
  #note(cause) {
    this.#history.record(this.text, cause);
    button("undo").disabled = !this.#history.canUndo;
    button("redo").disabled = !this.#history.canRedo;
    this.#numberLines();
    this.#changed(cause);
  }

  #numberLines() {
    const numbers = this.text.split("\n").map((_, i) => `${i + 1}\n`), line = this.#faultyLine;
    const marked = line > 0 ? element("mark", {}, numbers[line - 1] ?? "") : "";
    part("gutter").replaceChildren(numbers.slice(0, Math.max(line - 1, 0)).join(""), marked, numbers.slice(line).join(""));
    part("gutter").scrollTop = this.#area.scrollTop;
  }
}
