// The line that says how the run stands. The body's data-state says the same in a word.
import { button, find, part } from "./find.js";

/** @import {Fault, Snapshot} from "./protocol.js" */

const progress = find("progress", HTMLProgressElement);

/**
 * @param {"running" | "done" | "partial" | "fault"} state
 * @param {string} words
 * @param {string} [verdict]
 */
function say(state, words, verdict = "") {
  document.body.dataset.state = state;
  part("headline").className = `summary ${state} ${verdict}`;
  if (part("summary").textContent !== words) part("summary").textContent = words;
  button("retry").hidden = button("show-line").hidden = true;
}

export function sayRunning() {
  say("running", "Running…");
  progress.removeAttribute("value");
}

/** @param {Snapshot} snapshot */
export function sayResults({ done, final, partial, sheet, worst }) {
  progress.value = done;
  if (!final) say("running", "Running…");
  else if (partial) say("partial", `Partial results: ${partial}. ${sheet.summary.replace("Verdicts:", "So far:")}`);
  else say("done", sheet.summary || "No verdict is due.", worst);
}

/** @param {Fault} fault */
export function sayFault({ message, line, passing }) {
  progress.value = 0;
  say("fault", line ? `Line ${line}: ${message}` : message);
  button("show-line").hidden = !line;
  button("retry").hidden = !passing;
}
