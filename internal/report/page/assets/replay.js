// Plays one run of a network, and says in words what it shows.
import { element } from "./element.js";
import { drawTimeline, Scene } from "./scene.js";
import { ABSENT, DOWN, momentOf, SPARE } from "./trace.js";

/** @import {Moment, Trace} from "./trace.js" */

/** How long a failure stays marked, in seconds of playing, so that brief ones are seen. */
const AFTERGLOW = 0.7;
/** The most parts that are named in one list. */
const NAMED = 40;

/**
 * Explains the marks that a trace's picture can have.
 * @param {Trace} trace
 */
function keyTo({ layout, nodes, links, network, until, note }) {
  return [
    until > 0 && !network ? "Failed links are dashed orange, and failed nodes crossed." : "Failed links are dashed orange, failed nodes crossed, and nodes that are cut off ringed.",
    links?.some((change) => change.s === ABSENT && change.t > 0) ? "A dotted orange link has just been lost." : "",
    [nodes, links].some((changes) => changes?.some((change) => change.s === DOWN)) ? "A halo marks a failure of a moment ago." : "",
    [nodes, links].some((changes) => changes?.some((change) => change.s === SPARE)) ? "Spares are dotted grey, or pale." : "",
    layout.links?.some((link) => link.one_way) ? "An arrowhead marks a link that works one way." : "",
    layout.nodes.some((site) => site.gateway) ? "Gateways are triangles." : "",
    layout.nodes.some((site) => site.terminal) ? "Terminals are squares." : "",
    nodes?.some((change) => change.s === ABSENT) ? "Faint nodes are not part of the network at the time." : "",
    until > 0 && network ? "The strip is blue while the network is up, and orange while it is down." : "",
    note,
  ].join(" ");
}

/**
 * @param {Trace} trace
 * @param {number} time
 */
function timeInWords({ unit, until }, time) {
  if (!unit) return `in observation ${Math.min(Math.floor(time) + 1, until)} of ${until}`;
  const decimals = Math.min(Math.max(3 - Math.floor(Math.log10(until)), 0), 20);
  return `at ${time.toFixed(decimals)} of ${until.toFixed(decimals)} ${unit}`;
}

/**
 * Lists what is amiss at a moment.
 * @param {Scene} scene
 * @param {Moment} moment
 * @param {number} linger For how long a link counts as just lost.
 */
function partsInWords({ sites, links: spans }, { time, nodes, links, cutOff }, linger) {
  /** @type {(state: number) => {id: string}[]} */
  const those = (state) => [...sites.filter((_, v) => nodes.state[v] === state), ...spans.filter((_, i) => links.state[i] === state)];
  return Object.entries({
    "Failed": those(DOWN),
    "Cut off": sites.filter((_, v) => cutOff[v]),
    "Just lost": spans.filter((_, i) => links.state[i] === ABSENT && time - links.left[i] < linger),
    "Spare": those(SPARE),
  }).filter(([, parts]) => parts.length > 0).map(([heading, parts]) => {
    const more = parts.length > NAMED ? ` and ${parts.length - NAMED} more` : "";
    return `${heading}: ${parts.slice(0, NAMED).map((part) => part.id).join(", ")}${more}.`;
  }).join(" ");
}

/** A player for traces, with play, pause, step and scrub. */
export class Replay {
  /** @type {Scene | undefined} */
  #scene;
  /** @type {number[]} The times of all changes, in order. */
  #instants = [];
  #time = 0;
  /** The time that passes in a second of playing at normal speed. */
  #pace = 1;
  /** The pending animation frame; 0 while paused. */
  #frame = 0;
  /** @type {(Moment & {assumed: string}) | undefined} What is shown in place of the run, if anything. */
  #supposed;
  /** Called when the run is shown again after that, or comes to rest at another time. */
  onmove = () => {};

  stage = element("canvas", { className: "stage", role: "img", ariaLabel: "The network at the time shown" });
  #timeline = element("canvas", { className: "timeline", role: "img", ariaLabel: "When the network is up and when it is down" });
  #scrub = element("input", { className: "scrub", type: "range", min: "0", max: "1", step: "any", ariaLabel: "Time" });
  #play = element("button", { className: "play", type: "button" }, "Play");
  #speed = element("select", { ariaLabel: "Speed" }, ...[0.1, 0.3, 1, 3, 10].map((x) => element("option", { value: `${x}`, selected: x === 1 }, `${x}×`)));
  #status = element("p", { className: "status" });
  #parts = element("p", { className: "parts" });
  #player = element("div");
  #note = element("p", { className: "quiet" });

  /** @param {HTMLElement} root The element to fill. */
  constructor(root) {
    const back = element("button", { type: "button", ariaLabel: "Previous change", onclick: () => this.#step(-1) }, "‹ Step");
    const on = element("button", { className: "step", type: "button", ariaLabel: "Next change", onclick: () => this.#step(1) }, "Step ›");
    this.#play.onclick = () => (this.#frame ? this.pause() : this.play());
    this.#scrub.oninput = () => this.#seek(this.#scrub.valueAsNumber);
    this.#timeline.onclick = (event) => this.#seek(event.offsetX / this.#timeline.clientWidth);
    const controls = element("div", { className: "controls" }, this.#play, back, on, this.#speed);
    this.#player.append(this.#timeline, this.#scrub, controls);
    root.replaceChildren(this.stage, this.#status, this.#player, this.#parts, this.#note);
    new ResizeObserver(() => this.#draw()).observe(root);
  }

  get scene() {
    return this.#scene;
  }

  get time() {
    return this.#time;
  }

  /**
   * Shows a trace from its start, and goes on playing if the last one was. One of no length is a still picture.
   * @param {Trace} trace
   */
  load(trace) {
    this.#scene = new Scene(trace);
    const changes = [...(trace.nodes ?? []), ...(trace.links ?? []), ...(trace.network ?? [])];
    this.#instants = [...new Set(changes.map((change) => change.t))].sort((a, b) => a - b);
    this.#pace = trace.until / Math.min(Math.max(this.#instants.length / 4, 10), 45);
    this.#time = 0;
    this.#player.hidden = trace.until === 0;
    this.#timeline.hidden = !trace.network;
    this.#parts.style.minHeight = "";
    const { width, height } = this.#scene.ground;
    this.stage.style.aspectRatio = `${Math.min(Math.max(width / height || 2, 1.2), 2.2)}`;
    this.#note.textContent = keyTo(trace);
    this.#resume();
  }

  /**
   * Stops, and shows a state that is not of the run until the run is moved again.
   * @param {Moment} moment
   * @param {string} [assumed] A sentence on what it takes for granted.
   */
  suppose(moment, assumed = "") {
    this.#supposed = { ...moment, assumed };
    this.pause();
  }

  play() {
    const until = this.#scene?.trace.until ?? 0;
    if (this.#time >= until) this.#time = 0;
    let last = performance.now();
    const advance = () => {
      const now = performance.now(), end = this.#scene?.trace.until ?? 0;
      const seconds = Math.min(now - last, 200) / 1000; // a hidden tab gets no frames, and must not leap on return
      this.#time = Math.min(this.#time + seconds * this.#pace * Number(this.#speed.value), end);
      last = now;
      this.#frame = requestAnimationFrame(advance);
      if (this.#time < end) this.#draw();
      else this.#rest(end);
    };
    cancelAnimationFrame(this.#frame);
    this.#play.textContent = "Pause";
    this.#resume();
    advance();
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#play.textContent = "Play";
    this.#draw();
  }

  #resume() {
    this.#supposed = undefined;
    this.#draw();
    this.onmove();
  }

  /** @param {number} time */
  #rest(time) {
    this.#time = time;
    this.pause();
    this.#resume();
  }

  /** @param {number} share Of the trace's length. */
  #seek(share) {
    this.#rest(Math.min(Math.max(share, 0), 1) * (this.#scene?.trace.until ?? 0));
  }

  /** @param {number} direction 1 or −1. */
  #step(direction) {
    const next = this.#instants.find((t) => t > this.#time) ?? this.#scene?.trace.until ?? 0;
    this.#rest(direction > 0 ? next : (this.#instants.findLast((t) => t < this.#time) ?? 0));
  }

  #draw() {
    if (!this.#scene) return;
    const { trace } = this.#scene, moment = this.#supposed ?? momentOf(trace, this.#time);
    const linger = this.#supposed ? 0 : AFTERGLOW * this.#pace * Number(this.#speed.value);
    this.#scene.draw(this.stage, moment, this.#frame ? linger : 0, linger);
    drawTimeline(this.#timeline, trace, this.#time);
    this.#scrub.valueAsNumber = this.#time / trace.until || 0;

    const state = moment.up ? "up" : "down";
    if (this.#supposed) this.#status.replaceChildren(element("b", { className: state }, state), ` with only the chosen parts failed. ${this.#supposed.assumed}`);
    else if (trace.until > 0 && !trace.network) this.#status.replaceChildren(`The network ${timeInWords(trace, this.#time)}`);
    else if (trace.until > 0) this.#status.replaceChildren(element("b", { className: state }, state), ` ${timeInWords(trace, this.#time)}`);
    else this.#status.replaceChildren();
    const parts = partsInWords(this.#scene, moment, linger);
    if (parts === this.#parts.textContent) return;
    this.#parts.textContent = parts;
    // It keeps the room that it once needed, so that the page below holds still.
    this.#parts.style.minHeight = `${this.#parts.offsetHeight}px`;
  }
}
