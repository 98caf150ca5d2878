// Draws a Markov chain, and plays how the probability flows between its states.
import { element } from "./element.js";

/**
 * @import {Chain, State} from "./protocol.js"
 * @import {Point} from "./trace.js"
 */

const WIDTH = 400, ROW = 130, LINE = 13;
/** With more transitions than this, their rates are shown only under the pointer. */
const LABELLED = 14;
/** How long one playing takes, in milliseconds. */
const PLAYING = 8000;

/**
 * Makes an SVG element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.append(...children);
  return made;
}

/**
 * Sets states in columns, by how many transitions they are from the first.
 * @param {State[]} states
 */
function arrange(states) {
  const columns = Math.max(...states.map(({ depth }) => depth)) + 1;
  const peers = states.map(({ depth }) => states.filter((other) => other.depth === depth));
  const rows = Math.max(...peers.map(({ length }) => length)), height = Math.min(Math.max(rows, 1.4) * ROW, 560);
  const radius = Math.min(27, WIDTH / columns / 4, height / rows / 3.2);
  const margin = Math.min(WIDTH / columns / 2, 48), pitch = (WIDTH - 2 * margin) / (columns - 1 || 1);
  const at = states.map((state, i) => ({ x: margin + state.depth * pitch, y: (height * (peers[i].indexOf(state) + 0.5)) / peers[i].length }));
  return { at, radius, height, room: 2 * margin };
}

/**
 * Draws an arrow that bows to its left, clear of the one that comes back.
 * @param {Point} a
 * @param {Point} b
 * @param {number} radius Of the states.
 * @param {string} rate
 * @param {boolean} labelled
 */
function arrow(a, b, radius, rate, labelled) {
  const length = Math.hypot(b.x - a.x, b.y - a.y), along = { x: (b.x - a.x) / length, y: (b.y - a.y) / length };
  /** @type {(forth: number, aside: number) => Point} */
  const point = (forth, aside) => ({ x: a.x + forth * along.x + aside * along.y, y: a.y + forth * along.y - aside * along.x });
  /** @type {(forth: number, aside: number) => string} */
  const xy = (forth, aside) => Object.values(point(forth, aside)).join(" ");
  const end = length - radius - 1;
  return shape("g", {}, shape("title", {}, rate),
    shape("path", { class: "arrow", d: `M ${xy(radius, 4)} Q ${xy(length / 2, 14)} ${xy(end - 4, 4.8)}` }),
    shape("path", { class: "head", d: `M ${xy(end, 4)} L ${xy(end - 8, 8.5)} L ${xy(end - 9, 2.5)} Z` }),
    labelled ? shape("text", { class: "rate", ...point(length / 2, 20) }, rate) : "");
}

/**
 * Breaks a name into two lines at most, and cuts it short if need be.
 * @param {string} name
 * @param {number} letters How many fit on a line.
 */
function wrap(name, letters) {
  const space = name.length > letters ? name.lastIndexOf(" ", letters) : -1;
  const lines = space > 0 ? [name.slice(0, space), name.slice(space + 1)] : [name];
  return lines.map((line) => (line.length > letters ? `${line.slice(0, letters - 1)}…` : line));
}

/** @param {number} p */
const spell = (p) => (p > 0 && p < 0.0005 ? p.toExponential(0) : p < 1 && p > 0.9995 ? "≈ 1" : p.toFixed(3));

export class ChainPlayer {
  #root;
  /** @type {Chain | undefined} */
  #chain;
  /** @type {((p: number) => void)[]} Each shows one state's probability. */
  #gauges = [];
  /** The pending animation frame; 0 while paused. */
  #frame = 0;

  #drawing = element("div");
  #status = element("p", { className: "status" });
  #scrub = element("input", { className: "scrub", type: "range", min: "0", value: "0", ariaLabel: "Time of the chain" });
  #play = element("button", { className: "play", type: "button" }, "Play");
  #controls = element("div", { className: "controls" }, this.#play, this.#scrub);
  #note = element("p", { className: "quiet" });

  /** @param {HTMLElement} root The element to fill. */
  constructor(root) {
    this.#root = root;
    this.#play.onclick = () => (this.#frame ? this.#pause() : this.play());
    this.#scrub.oninput = () => this.#pause();
    root.replaceChildren(this.#drawing, this.#status, this.#controls, this.#note);
  }

  /**
   * Shows a chain at the time that the last one was shown at.
   * @param {Chain | undefined} chain
   */
  load(chain) {
    this.#chain = chain;
    this.#root.hidden = !chain;
    this.#note.textContent = chain?.note ?? "";
    this.#drawing.hidden = this.#status.hidden = !chain?.states;
    this.#controls.hidden = (chain?.probabilities?.length ?? 0) < 2;
    if (!chain?.states || !chain.probabilities) {
      this.#pause();
      return;
    }
    const { at, radius, height, room } = arrange(chain.states), transitions = chain.transitions ?? [];
    const arrows = transitions.map(({ from, to, rate }) => arrow(at[from], at[to], radius, rate, transitions.length <= LABELLED));
    this.#gauges = [];
    const states = chain.states.map(({ name, up }, i) => {
      const mass = shape("circle", { class: "mass" }), chance = shape("text", { class: "chance" }), letters = Math.floor(room / 7.5);
      this.#gauges.push((p) => {
        mass.setAttribute("r", `${radius * Math.sqrt(p)}`);
        chance.textContent = spell(p);
      });
      const lines = wrap(name, letters), top = at[i].y < height / 2 ? -radius - 9 - LINE * (lines.length - 1) : radius + 9;
      const caption = lines.map((line, k) => shape("text", { y: top + LINE * k }, line));
      return shape("g", { class: up ? "state up" : "state", transform: `translate(${at[i].x} ${at[i].y})` },
        shape("title", {}, name), shape("circle", { class: "rim", r: radius }), mass, chance, ...caption);
    });
    this.#drawing.replaceChildren(shape("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "group", "aria-label": "States and rates" }, ...arrows, ...states));
    this.#scrub.max = `${chain.probabilities.length - 1}`;
    this.#draw();
  }

  play() {
    if (this.#controls.hidden) return;
    const last = Number(this.#scrub.max), from = this.#scrub.valueAsNumber % last, start = performance.now();
    const advance = () => {
      this.#scrub.valueAsNumber = from + (last * (performance.now() - start)) / PLAYING;
      this.#frame = requestAnimationFrame(advance);
      if (this.#scrub.valueAsNumber < last) this.#draw();
      else this.#pause();
    };
    cancelAnimationFrame(this.#frame);
    this.#play.textContent = "Pause";
    advance();
  }

  #pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#play.textContent = "Play";
    this.#draw();
  }

  #draw() {
    if (!this.#chain?.states || !this.#chain.probabilities) return;
    const { states, probabilities, times, unit } = this.#chain, step = this.#scrub.valueAsNumber, now = probabilities[step];
    this.#gauges.forEach((show, i) => show(now[i]));
    /** @param {boolean} up */
    const total = (up) => Number(now.reduce((sum, p, i) => sum + (states[i].up === up ? p : 0), 0).toPrecision(6));
    const when = times ? `At ${Number(times[step].toPrecision(6))} ${unit}` : "In the long run";
    this.#status.textContent = `${when}: up ${total(true)}, down ${total(false)}.`;
  }
}
