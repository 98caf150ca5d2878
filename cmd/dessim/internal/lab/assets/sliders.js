// Sliders for a scenario's [parameters]. They edit its text, so that what is
// run, what is shown and what is saved are always the same scenario.
import { element } from "./element.js";
import { stopsOf } from "./stops.js";

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {number} value
 * @property {number} line Its index among the scenario's lines.
 * @property {string} label
 * @property {number} low
 * @property {number} high
 * @property {boolean} whole Whether it takes whole numbers only.
 */

const NUMBER = String.raw`[-+]?\d[\d_]*(?:\.[\d_]+)?(?:[eE][-+]?\d+)?`;
/** name = 30 # comment */
const ASSIGNMENT = new RegExp(String.raw`^(\s*(\w+)\s*=\s*)(${NUMBER})(\s*(?:#\s*(.*))?)$`);
/** repairs per hour; 1 to 300, whole */
const RANGE = new RegExp(String.raw`^(?:(.*);\s*)?(${NUMBER}) to (${NUMBER})(, whole)?\s*$`);

/** @param {string} digits */
const numberOf = (digits) => Number(digits.replaceAll("_", ""));

/**
 * @param {string} scenario
 * @returns {Parameter[]}
 */
function parametersOf(scenario) {
  let inside = false;
  return scenario.split("\n").flatMap((text, line) => {
    if (/^\s*\[/.test(text)) inside = /^\s*\[\s*parameters\s*\]/.test(text);
    const assignment = inside ? ASSIGNMENT.exec(text) : null;
    if (!assignment || scenario.includes(`"parameters.${assignment[2]}"`)) return []; // a swept one has no single value
    const [, , name, digits, , comment = ""] = assignment, value = numberOf(digits), range = RANGE.exec(comment);
    const ends = range ? [numberOf(range[2]), numberOf(range[3])] : [value / 10, value * 10 || 1].map((end) => Number(end.toPrecision(12)));
    const label = (range ? range[1] : comment) ?? "";
    return [{ name, value, line, label, low: Math.min(...ends), high: Math.max(...ends), whole: Boolean(range?.[4]) }];
  });
}

/**
 * @param {Parameter} parameter
 * @param {number} start Its value before any edit.
 * @param {(value: number) => void} changed
 */
function slider(parameter, start, changed) {
  const { name, value, label } = parameter, stops = stopsOf(parameter, start);
  const input = element("input", { type: "range", name, min: "0", max: `${stops.length - 1}`, ariaValueText: `${value}` });
  input.valueAsNumber = stops.indexOf(value);
  const output = element("output", {}, `${value}`);
  input.oninput = () => {
    output.value = input.ariaValueText = `${stops[input.valueAsNumber]}`;
    changed(stops[input.valueAsNumber]);
  };
  return element("label", {}, element("span", {}, element("code", {}, name), ` ${label}`), output, input);
}

/** The cause of a change that a slider made begins with this. */
export const SLIDING = "sliding ";

/**
 * Fills root with a slider for each number in the editor's [parameters].
 * @param {HTMLElement} root
 * @param {import("./editor.js").Editor} editor
 * @param {string} original The scenario before any edit.
 */
export function showSliders(root, editor, original) {
  const starts = new Map(parametersOf(original).map(({ name, value }) => [name, value]));
  const focused = root.querySelector("input:focus")?.getAttribute("name");
  root.replaceChildren(...parametersOf(editor.text).map((parameter) => slider(parameter, starts.get(parameter.name) ?? parameter.value, (value) => {
    const lines = editor.text.split("\n");
    lines[parameter.line] = lines[parameter.line].replace(ASSIGNMENT, (_, before, _name, _old, after) => `${before}${value}${after}`);
    editor.replace(lines.join("\n"), SLIDING + parameter.name);
  })));
  [...root.querySelectorAll("input")].find(({ name }) => name === focused)?.focus();
}
