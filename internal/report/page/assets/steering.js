// Moves and zooms a map by mouse, touch and keyboard.

/**
 * @import {Terrain} from "./terrain.js"
 * @import {Point} from "./trace.js"
 */

/**
 * @param {Terrain} terrain
 * @param {(node: number | undefined) => void} pick
 */
export function steer(terrain, pick) {
  const { canvas } = terrain, step = 60, slip = 5;
  /** @type {Map<number, Point>} The pointers that are down. */
  const down = new Map();
  let travelled = 0;
  /** @type {(event: MouseEvent) => Point} */
  const placeOf = (event) => ({ x: event.offsetX, y: event.offsetY });

  canvas.onpointerdown = (event) => {
    if (down.size === 0) travelled = 0;
    down.set(event.pointerId, placeOf(event));
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    const before = down.get(event.pointerId), now = placeOf(event);
    if (!before) return;
    const other = [...down.values()].find((p) => p !== before);
    down.set(event.pointerId, now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    if (other) terrain.magnify(Math.hypot(now.x - other.x, now.y - other.y) / (Math.hypot(before.x - other.x, before.y - other.y) || 1), other);
    else terrain.pan(now.x - before.x, now.y - before.y);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => down.delete(event.pointerId);
  canvas.onclick = (event) => travelled < slip && pick(terrain.nodeNear(placeOf(event), 16));
  canvas.ondblclick = (event) => terrain.magnify(2, placeOf(event));
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return; // the reader is scrolling past
    event.preventDefault();
    terrain.magnify(event.deltaY < 0 ? 1.25 : 0.8, placeOf(event));
  }, { passive: false });

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    "ArrowLeft": () => terrain.pan(step, 0),
    "ArrowRight": () => terrain.pan(-step, 0),
    "ArrowUp": () => terrain.pan(0, step),
    "ArrowDown": () => terrain.pan(0, -step),
    "+": () => terrain.magnify(1.5),
    "=": () => terrain.magnify(1.5),
    "-": () => terrain.magnify(1 / 1.5),
    "0": () => terrain.showAll(),
    "Enter": () => pick(terrain.nodeNear({ x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 }, Infinity)),
    "Escape": () => pick(undefined),
  };
  canvas.onkeydown = (event) => {
    const act = event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  };
}
