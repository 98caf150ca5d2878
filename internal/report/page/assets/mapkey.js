// Explains every mark that a report's map has.
import { element } from "./element.js";
import { drawChevron } from "./scene.js";
import { drawSite, HANGING, PICKED, UNBUILT } from "./terrain.js";

/** @import {Atlas, Shading} from "./atlas.js" */

/**
 * @param {string} words
 * @param {(pen: CanvasRenderingContext2D) => void} sample Draws in a square of 24.
 */
function entryOf(words, sample) {
  const canvas = element("canvas", { width: 48, height: 48, ariaHidden: "true" });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(2, 2);
  sample(pen);
  return element("li", {}, canvas, words);
}

/**
 * @param {Atlas} atlas
 * @param {Shading} [shading]
 */
export function keyToMap({ layout: { nodes, links }, places, searched }, shading) {
  const middle = { x: 12, y: 12 }, valued = new Set(shading?.worst);
  /** @type {(words: string, site: object, look?: object) => HTMLElement} */
  const mark = (words, site, look = {}) => entryOf(words, (pen) => drawSite(pen, middle, 4, site, look));
  /** @type {(words: string, colour: string, dashes: number[], arrow?: boolean) => HTMLElement} */
  const line = (words, colour, dashes, arrow) => entryOf(words, (pen) => {
    pen.setLineDash(dashes);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 }).stroke(new Path2D("M0 12H24"));
    if (arrow) drawChevron(pen, { x: 0, y: 12 }, { x: 24, y: 12 }, 0);
  });
  const plain = nodes.some((site, v) => !site.gateway && !site.terminal && !site.candidate && !places[v].unserved && !valued.has(site.id));
  const key = element("ul", { className: "key" }, ...[
    nodes.some((site) => site.gateway) && mark("gateway", { gateway: true }),
    nodes.some((site) => site.terminal) && mark("terminal", { terminal: true }),
    plain && mark(shading ? "node with no value" : "node", {}),
    places.some((place) => place.unserved) && mark("never served: no path to a gateway", {}, { unserved: true }),
    nodes.some((site) => site.candidate) && mark("candidate node", { candidate: true }),
    line("link", "#a8a8a8", []),
    links?.some((link) => link.candidate) && line("not built", UNBUILT, [5, 3]),
    links?.some((link) => link.one_way) && line("one-way link", "#a8a8a8", [], true),
    mark("picked, with its links in black", {}, { ring: PICKED }),
    searched && mark("hangs on the picked node", {}, { ring: HANGING }),
  ].filter((entry) => typeof entry === "object"));
  if (!shading) return [key];
  const bar = element("div", { className: "ramp" });
  bar.style.background = `linear-gradient(to right, ${shading.ramp.join(", ")})`;
  const marks = element("div", { className: "marks" }, ...shading.marks.map((value) => element("span", {}, value)));
  return [key, element("div", { className: "scale" }, `${shading.title}; darker needs more attention`, bar, marks)];
}
