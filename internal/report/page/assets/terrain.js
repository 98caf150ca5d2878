// Draws a report's network on a canvas, at any zoom.
import { nameOf } from "./atlas.js";
import { blank, drawChevron, groundOf, pathOf } from "./scene.js";

/**
 * @import {Atlas} from "./atlas.js"
 * @import {Point, Site} from "./trace.js"
 * @typedef {{colour?: string, unserved?: boolean, ring?: string}} Look
 */

export const PICKED = "#1a1a1a", HANGING = "#0072b2", UNBUILT = "#009e73";
const MOST_ZOOM = 2000, MOST_LABELS = 80;

/**
 * Draws a node as the figures do.
 * @param {CanvasRenderingContext2D} pen
 * @param {Point} at
 * @param {number} radius
 * @param {Partial<Site>} site
 * @param {Look} look
 */
export function drawSite(pen, { x, y }, radius, site, { colour = "white", unserved, ring }) {
  const r = site.gateway || site.terminal ? Math.max(radius, 4) : radius;
  if (ring) {
    pen.beginPath();
    pen.arc(x, y, r + (ring === PICKED ? 6 : 3), 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: ring, lineWidth: ring === PICKED ? 3 : 1.5 }).stroke();
  }
  pen.beginPath();
  if (unserved) {
    for (const slope of [-1, 1]) {
      pen.moveTo(x - r, y - slope * r);
      pen.lineTo(x + r, y + slope * r);
    }
    Object.assign(pen, { strokeStyle: HANGING, lineWidth: Math.max(1, r / 2.5) }).stroke();
    return;
  }
  if (site.gateway) for (const [dx, dy] of [[0, -1.7], [1.5, 1], [-1.5, 1]]) pen.lineTo(x + dx * r, y + dy * r);
  else if (site.terminal) pen.rect(x - r, y - r, 2 * r, 2 * r);
  else pen.arc(x, y, r, 0, 2 * Math.PI);
  pen.closePath();
  pen.setLineDash(site.candidate ? [3, 2] : []);
  Object.assign(pen, { fillStyle: colour, strokeStyle: site.candidate ? UNBUILT : PICKED, lineWidth: site.candidate ? 1.5 : Math.min(1, r / 4) }).fill();
  pen.stroke();
  pen.setLineDash([]);
}

/** A view of the network, with one node perhaps picked. */
export class Terrain {
  /** How many times larger than the whole network's picture. */
  zoom = 1;
  /** @type {number | undefined} */
  picked;
  /** @type {Map<number, string>} The colours of the nodes that have one, the worst first. */
  colours = new Map();
  /** The pending animation frame, or 0. */
  #frame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Atlas} atlas
   */
  constructor(canvas, atlas) {
    this.canvas = canvas;
    this.atlas = atlas;
    this.ground = groundOf({ layout: atlas.layout, frames: null });
    /** The place on the ground that is in the middle. */
    this.centre = { x: this.ground.x, y: this.ground.y };
  }

  /** Pixels to a unit of the ground's y. */
  get #scale() {
    const { canvas, ground } = this, margin = 50;
    return this.zoom * Math.min((canvas.clientWidth - margin) / (ground.width || 1e-9), (canvas.clientHeight - margin) / (ground.height || 1e-9));
  }

  /** Returns each node's place on the canvas. */
  #project() {
    const scale = this.#scale, { centre, ground, canvas: { clientWidth, clientHeight } } = this;
    return this.atlas.layout.nodes.map((p) => ({ x: clientWidth / 2 + (p.x - centre.x) * ground.stretch * scale, y: clientHeight / 2 - (p.y - centre.y) * scale }));
  }

  /**
   * Moves the picture by some pixels.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    this.centre = { x: this.centre.x - dx / this.#scale / this.ground.stretch, y: this.centre.y + dy / this.#scale };
    this.redraw();
  }

  /**
   * @param {number} factor
   * @param {Point} [about] The point of the canvas that stays still; by default its middle.
   */
  magnify(factor, about) {
    const dx = about ? about.x - this.canvas.clientWidth / 2 : 0, dy = about ? about.y - this.canvas.clientHeight / 2 : 0;
    this.pan(-dx, -dy);
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), MOST_ZOOM);
    this.pan(dx, dy);
  }

  showAll() {
    this.zoom = 1;
    this.centre = { x: this.ground.x, y: this.ground.y };
    this.redraw();
  }

  /**
   * Centres a node, as close up as leaves most of some others in sight.
   * @param {number} node
   * @param {number[]} others
   */
  approach(node, others) {
    const { x, y } = this.atlas.layout.nodes[node];
    this.zoom = 1;
    this.centre = { x, y };
    const at = this.#project(), { clientWidth, clientHeight } = this.canvas;
    const reaches = others.map((v) => Math.max(Math.abs(at[v].x - at[node].x) / clientWidth, Math.abs(at[v].y - at[node].y) / clientHeight)).sort((a, b) => a - b);
    this.magnify(Math.min(0.42 / (reaches[Math.floor(0.9 * reaches.length)] ?? 0), Math.sqrt(at.length) / 3));
  }

  /**
   * Finds the node nearest to a point of the canvas, if any is within some pixels.
   * @param {Point} point
   * @param {number} reach
   */
  nodeNear({ x, y }, reach) {
    const distances = this.#project().map((p) => Math.hypot(p.x - x, p.y - y)), least = Math.min(...distances);
    return least <= reach ? distances.indexOf(least) : undefined;
  }

  /** Draws once before the next frame, however often it is called. */
  redraw() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const { pen, width, height } = blank(this.canvas), { layout, places } = this.atlas, { picked } = this, at = this.#project();
    const radius = Math.min(7, Math.max(2, (width / 11 / Math.sqrt(at.length)) * Math.sqrt(this.zoom)));
    for (const { from, to, bend = 0, candidate, one_way: oneWay } of layout.links ?? []) {
      const own = from === picked || to === picked;
      pen.setLineDash(candidate ? [5, 3] : []);
      Object.assign(pen, { strokeStyle: candidate ? UNBUILT : own ? PICKED : "#a8a8a8", lineWidth: own ? 1.5 : Math.max(0.6, radius / 5) });
      pen.stroke(pathOf(at[from], at[to], bend));
      pen.setLineDash([]);
      if (oneWay) drawChevron(pen, at[from], at[to], bend);
    }
    const behind = new Set(picked === undefined ? [] : places[picked].behind);
    const gateways = [...at.keys()].filter((v) => layout.nodes[v].gateway);
    // What matters most is drawn last, and named first.
    const order = [...new Set([...(picked === undefined ? [] : [picked]), ...behind, ...gateways, ...this.colours.keys(), ...at.keys()])]
      .filter((v) => at[v].x > -radius && at[v].x < width + radius && at[v].y > -radius && at[v].y < height + radius);
    for (const v of order.toReversed()) {
      const ring = v === picked ? PICKED : behind.has(v) ? HANGING : undefined;
      drawSite(pen, at[v], radius, layout.nodes[v], { colour: this.colours.get(v), unserved: places[v].unserved, ring });
    }
    this.#label(pen, order, at, radius);
  }

  /**
   * Names nodes where that covers no other name or node. The picked one is always named.
   * @param {CanvasRenderingContext2D} pen
   * @param {number[]} order
   * @param {Point[]} at
   * @param {number} radius
   */
  #label(pen, order, at, radius) {
    Object.assign(pen, { font: "12px sans-serif", fillStyle: PICKED, strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    const taken = order.map((v) => ({ x: at[v].x - radius, y: at[v].y - radius, w: 2 * radius, h: 2 * radius }));
    for (const v of order.slice(0, order.length > 300 ? 20 : 3 * MOST_LABELS)) {
      const site = this.atlas.layout.nodes[v], name = v === this.picked ? nameOf(this.atlas, v) : (site.label ?? site.id).slice(0, 24);
      const w = pen.measureText(name).width, gap = radius + (v === this.picked ? 8 : 3);
      const x = at[v].x + gap + w < this.canvas.clientWidth ? at[v].x + gap : at[v].x - gap - w, y = at[v].y - gap - 6;
      if (taken.length >= order.length + MOST_LABELS) return;
      if (v !== this.picked && taken.some((t) => x < t.x + t.w && t.x < x + w && y < t.y + t.h && t.y < y + 12)) continue;
      taken.push({ x, y, w, h: 12 });
      pen.strokeText(name, x, y + 10);
      pen.fillText(name, x, y + 10);
    }
  }
}
