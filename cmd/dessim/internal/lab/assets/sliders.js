// Sliders for a scenario's [parameters]. They edit its text, so that what is
// run, what is shown and what is saved are always the same scenario.
import { element } from "./replay.js";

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
const STEPS = 200;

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
    const ends = range ? [numberOf(range[2]), numberOf(range[3]), value] : [value / 10, value * 10 || 1];
    const label = (range ? range[1] : comment) ?? "";
    return [{ name, value, line, label, low: Math.min(...ends), high: Math.max(...ends), whole: Boolean(range?.[4]) }];
  });
}

/**
 * @param {Parameter} parameter
 * @param {(value: number) => void} changed
 */
function slider({ name, value, label, low, high, whole }, changed) {
  const logarithmic = low > 0 && high >= 20 * low;
  const [forth, back] = logarithmic ? [Math.log, Math.exp] : [Number, Number];
  const steps = whole && !logarithmic ? Math.min(high - low, STEPS) : STEPS, length = forth(high) - forth(low);
  const input = element("input", { type: "range", name, min: "0", max: `${steps}`, ariaValueText: `${value}` });
  input.valueAsNumber = length > 0 ? (steps * (forth(value) - forth(low))) / length : 0;
  const output = element("output", {}, `${value}`);
  input.oninput = () => {
    const exact = back(forth(low) + (length * input.valueAsNumber) / steps);
    // A narrow range, such as 0.99 to 0.999, needs more than three digits.
    const digits = 3 + Math.min(Math.max(Math.round(Math.log10(Math.abs(exact) / (high - low))), 0), 12);
    const rounded = whole ? Math.round(exact) : Number(exact.toPrecision(digits));
    output.value = input.ariaValueText = `${rounded}`;
    changed(rounded);
  };
  return element("label", {}, element("span", {}, element("code", {}, name), ` ${label}`), output, input);
}

/**
 * Fills root with a slider for each number in the editor's [parameters].
 * @param {HTMLElement} root
 * @param {HTMLTextAreaElement} editor
 * @param {() => void} changed Called after a slider has changed the editor's text.
 */
export function showSliders(root, editor, changed) {
  root.replaceChildren(...parametersOf(editor.value).map((parameter) => slider(parameter, (value) => {
    const lines = editor.value.split("\n");
    lines[parameter.line] = lines[parameter.line].replace(ASSIGNMENT, (_, before, _name, _old, after) => `${before}${value}${after}`);
    editor.value = lines.join("\n");
    changed();
  })));
}
