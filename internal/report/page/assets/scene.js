// Draws a moment of a trace on a canvas.
import { ABSENT, DOWN, positionsAt, SPARE } from "./trace.js";

/**
 * @import {Moment, Point, Site, Trace} from "./trace.js"
 * @typedef {{kind: "nodes" | "links", index: number}} Part
 */

const INK = "#1a1a1a", GREY = "#8a8a8a", BLUE = "#0072b2", RED = "#d55e00";

/**
 * Finds the ground that the nodes ever cover. Stretch is the length of a unit of x in units of y.
 * @param {Pick<Trace, "layout" | "frames">} trace
 */
export function groundOf({ layout, frames }) {
  let left = Infinity, right = -Infinity, bottom = Infinity, top = -Infinity;
  /** @type {(x: number, y: number) => void} */
  const include = (x, y) => {
    [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)];
  };
  for (const site of layout.nodes) include(site.x, site.y);
  for (const { from, to, bend = 0 } of layout.links ?? []) {
    const a = layout.nodes[from], b = layout.nodes[to];
    include((a.x + b.x) / 2 + (a.y - b.y) * bend, (a.y + b.y) / 2 + (b.x - a.x) * bend);
  }
  for (const frame of frames ?? []) for (let i = 0; i < frame.length; i += 2) include(frame[i], frame[i + 1]);
  if (layout.width > 0) {
    include(0, 0);
    include(layout.width, layout.height);
  }
  const y = (bottom + top) / 2, stretch = layout.geographic ? Math.max(Math.cos((y * Math.PI) / 180), 0.1) : 1;
  return { x: (left + right) / 2, y, stretch, width: (right - left) * stretch, height: top - bottom };
}

/**
 * Returns how far b is from its copy that is nearest to a, which is 0 unless the way runs over the edge of a torus.
 * @param {Point} a
 * @param {Point} b
 * @param {Point} [torus] Its size.
 */
function wrapOf(a, b, torus) {
  return torus ? { x: torus.x * Math.round((b.x - a.x) / torus.x), y: torus.y * Math.round((b.y - a.y) / torus.y) } : { x: 0, y: 0 };
}

/**
 * Returns a link's curve; for one that runs over the edge of a torus, a line from each end.
 * @param {Point} a
 * @param {Point} b
 * @param {number} bend
 * @param {Point} [torus] Its size.
 */
export function pathOf(a, b, bend, torus) {
  const path = new Path2D();
  const { x: dx, y: dy } = wrapOf(a, b, torus);
  path.moveTo(a.x, a.y);
  if (dx || dy) {
    path.lineTo(b.x - dx, b.y - dy);
    path.moveTo(a.x + dx, a.y + dy);
    path.lineTo(b.x, b.y);
  } else {
    path.quadraticCurveTo((a.x + b.x) / 2 + 2 * bend * (b.y - a.y), (a.y + b.y) / 2 + 2 * bend * (a.x - b.x), b.x, b.y);
  }
  return path;
}

/**
 * Draws a chevron that points to b, at the middle of a link.
 * @param {CanvasRenderingContext2D} pen
 * @param {Point} a
 * @param {Point} b
 * @param {number} bend
 */
export function drawChevron(pen, a, b, bend) {
  const x = (a.x + b.x) / 2 + bend * (b.y - a.y), y = (a.y + b.y) / 2 + bend * (a.x - b.x), angle = Math.atan2(b.y - a.y, b.x - a.x);
  pen.beginPath();
  for (const turn of [2.4, 0, -2.4]) pen.lineTo(x + 5 * Math.cos(angle + turn), y + 5 * Math.sin(angle + turn));
  pen.stroke();
}

/**
 * Clears a canvas and fits its pixels to its size on the page.
 * @param {HTMLCanvasElement} canvas
 */
export function blank(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  // Setting the size, even to what it is, makes a new bitmap and lays the page out again.
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

/**
 * Draws a link that has just gone out of range.
 * @param {CanvasRenderingContext2D} pen
 * @param {Path2D} path
 * @param {number} freshness From 0 to 1.
 */
function drawLost(pen, path, freshness) {
  pen.save();
  pen.setLineDash([0.1, 5]);
  Object.assign(pen, { strokeStyle: RED, globalAlpha: 0.3 + 0.7 * freshness, lineWidth: 3, lineCap: "round" }).stroke(path);
  pen.restore();
}

/**
 * Rings a node that is cut off.
 * @param {CanvasRenderingContext2D} pen
 * @param {Point} at
 * @param {number} radius
 */
function drawCutOff(pen, { x, y }, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#fde7d8", strokeStyle: RED, lineWidth: 2 }).fill();
  pen.stroke();
}

/** Draws the network of one trace. */
export class Scene {
  /** @type {Point[]} Where the nodes were last drawn. */
  #at = [];
  /** @type {Map<number, Path2D>} The links that were, by index. */
  #paths = new Map();

  /** @param {Trace} trace */
  constructor(trace) {
    this.trace = trace;
    this.sites = trace.layout.nodes;
    this.links = trace.layout.links ?? [];
    this.ground = groundOf(trace);
    this.radius = 0;
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Moment} moment
   * @param {number} glow How long a failure stays marked, in the trace's time.
   * @param {number} linger The same for a link that has gone out of range.
   */
  draw(canvas, { time, nodes, links, cutOff }, glow, linger) {
    const { pen, width, height } = blank(canvas), { ground, trace } = this, margin = 44;
    this.radius = Math.min(7, Math.max(1, width / 14 / Math.sqrt(this.sites.length)));
    const zoom = Math.min((width - margin) / (ground.width || 1e-9), (height - margin) / (ground.height || 1e-9));
    /** @type {(p: Point) => Point} */
    const project = (p) => ({ x: width / 2 + (p.x - ground.x) * ground.stretch * zoom, y: height / 2 - (p.y - ground.y) * zoom });
    const corner = project({ x: 0, y: trace.layout.height }), area = { x: trace.layout.width * zoom, y: trace.layout.height * zoom };
    const border = new Path2D();
    border.rect(corner.x, corner.y, area.x, area.y);
    if (trace.layout.width > 0) Object.assign(pen, { strokeStyle: "#dddddd" }).stroke(border);
    const at = (this.#at = positionsAt(trace, time).map(project));
    this.#paths.clear();
    /** @type {(failed: number) => number} */
    const fading = (failed) => (time - failed < glow ? 1 - (time - failed) / glow : 0);
    // Under a fading radio most pairs are down at any time, and bold marks would hide the rest.
    const crowded = links.state.filter((state) => state === DOWN).length > Math.max(this.sites.length, 10);
    pen.save();
    if (trace.layout.torus) pen.clip(border);
    this.links.forEach((link, i) => {
      const states = [links.state[i], nodes.state[link.from], nodes.state[link.to]];
      const lost = states[0] === ABSENT && time - links.left[i] < linger;
      if (states.includes(ABSENT) && !lost) return;
      const path = pathOf(at[link.from], at[link.to], link.bend ?? 0, trace.layout.torus ? area : undefined);
      if (!lost) this.#paths.set(i, path);
      if (lost) drawLost(pen, path, 1 - (time - links.left[i]) / linger);
      else if (crowded && states[0] === DOWN) Object.assign(pen, { strokeStyle: `${RED}28`, lineWidth: 0.7 }).stroke(path);
      else this.drawLink(pen, path, states[0], states.includes(DOWN), crowded ? 0 : fading(links.failed[i]));
      if (!link.one_way || lost) return;
      const a = at[link.from], b = at[link.to], shift = wrapOf(a, b, trace.layout.torus ? area : undefined);
      Object.assign(pen, { strokeStyle: states[0] === DOWN ? RED : GREY, lineWidth: 1.5 });
      drawChevron(pen, a, { x: b.x - shift.x, y: b.y - shift.y }, link.bend ?? 0);
      if (shift.x || shift.y) drawChevron(pen, { x: a.x + shift.x, y: a.y + shift.y }, b, link.bend ?? 0);
    });
    pen.restore();
    this.sites.forEach((_, v) => cutOff[v] && drawCutOff(pen, at[v], Math.max(this.radius * 1.9, 4)));
    this.sites.forEach((site, v) => this.drawNode(pen, at[v], site, nodes.state[v], fading(nodes.failed[v])));
    this.drawNames(pen, at, width);
  }

  /**
   * Finds the part that was last drawn nearest to a point of the canvas. Nodes come before links.
   * @param {HTMLCanvasElement} canvas
   * @param {Point} point
   * @returns {Part | undefined}
   */
  partAt(canvas, { x, y }) {
    const distances = this.#at.map((p) => Math.hypot(p.x - x, p.y - y));
    const nearest = distances.indexOf(Math.min(...distances));
    if (distances[nearest] <= this.radius + 5) return { kind: "nodes", index: nearest };
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    for (const reach of [1, 3, 7, 14]) {
      pen.lineWidth = 2 * reach;
      for (const [index, path] of this.#paths) {
        if (pen.isPointInStroke(path, x * devicePixelRatio, y * devicePixelRatio)) return { kind: "links", index };
      }
    }
    return distances[nearest] <= this.radius + 14 ? { kind: "nodes", index: nearest } : undefined;
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Path2D} path
   * @param {number} state
   * @param {boolean} idle Whether an end is down.
   * @param {number} glow From 0 to 1.
   */
  drawLink(pen, path, state, idle, glow) {
    pen.save();
    if (glow > 0) {
      Object.assign(pen, { strokeStyle: RED, globalAlpha: 0.35 * glow, lineWidth: 9, lineCap: "round" }).stroke(path);
      Object.assign(pen, { globalAlpha: 1, lineCap: "butt" });
    }
    pen.strokeStyle = state === DOWN ? RED : idle ? "#dddddd" : GREY;
    pen.lineWidth = state === DOWN ? 3 : Math.max(0.8, this.radius / 4);
    pen.setLineDash(state === DOWN ? [5, 3] : state === SPARE ? [2, 4] : []);
    pen.stroke(path);
    pen.restore();
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Point} at
   * @param {Site} site
   * @param {number} state
   * @param {number} glow From 0 to 1.
   */
  drawNode(pen, { x, y }, site, state, glow) {
    const marked = site.gateway || site.terminal;
    const r = marked || state === DOWN ? Math.max(this.radius, 4.5) : this.radius;
    pen.save();
    if (glow > 0) {
      pen.beginPath();
      pen.arc(x, y, r + 6, 0, 2 * Math.PI);
      Object.assign(pen, { fillStyle: RED, globalAlpha: 0.35 * glow }).fill();
    }
    pen.beginPath();
    if (site.gateway) for (const [dx, dy] of [[0, -1.6], [1.4, 1], [-1.4, 1]]) pen.lineTo(x + dx * r, y + dy * r);
    else if (marked) pen.rect(x - r, y - r, 2 * r, 2 * r);
    else pen.arc(x, y, r, 0, 2 * Math.PI);
    pen.closePath();
    Object.assign(pen, { fillStyle: state === DOWN ? "white" : marked ? INK : BLUE, globalAlpha: state === ABSENT ? 0.15 : state === SPARE ? 0.45 : 1 }).fill();
    if (state === DOWN) {
      for (const slope of [-0.7, 0.7]) {
        pen.moveTo(x - 0.7 * r, y - slope * r);
        pen.lineTo(x + 0.7 * r, y + slope * r);
      }
      Object.assign(pen, { strokeStyle: RED, lineWidth: 2 }).stroke();
    }
    pen.restore();
  }

  /**
   * Names the nodes of a small network, or else its gateways and terminals, where there is room.
   * @param {CanvasRenderingContext2D} pen
   * @param {Point[]} at
   * @param {number} width
   */
  drawNames(pen, at, width) {
    Object.assign(pen, { font: "12px sans-serif", fillStyle: INK, strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    /** @type {{x: number, y: number, w: number}[]} */
    const taken = [];
    this.sites.forEach((site, v) => {
      if (taken.length > 30 || !(this.sites.length <= 30 || site.gateway || site.terminal)) return;
      const whole = site.label ?? site.id, name = whole.length > 16 ? `${whole.slice(0, 15)}…` : whole;
      const w = pen.measureText(name).width, gap = this.radius + 3;
      const x = at[v].x + gap + w < width ? at[v].x + gap : at[v].x - gap - w, y = at[v].y - gap + 2;
      if (taken.some((t) => x < t.x + t.w && t.x < x + w && Math.abs(t.y - y) < 12)) return;
      taken.push({ x, y, w });
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    });
  }
}

/**
 * Draws when the network is up (high, blue) and down (low, orange).
 * @param {HTMLCanvasElement} canvas
 * @param {Trace} trace
 * @param {number} time
 */
export function drawTimeline(canvas, { network, until }, time) {
  const { pen, width, height } = blank(canvas), changes = network ?? [], half = height / 2;
  pen.fillStyle = BLUE;
  pen.fillRect(0, 2, width, half - 2);
  pen.fillStyle = RED;
  changes.forEach((change, i) => {
    if (change.s !== DOWN) return;
    const x = (change.t / until) * width, w = Math.max(1.5, ((changes[i + 1]?.t ?? until) / until) * width - x);
    pen.clearRect(x, 0, w, half);
    pen.fillRect(x, half, w, half - 2);
  });
  pen.fillStyle = INK;
  pen.fillRect((time / until) * (width - 2), 0, 2, height);
}
