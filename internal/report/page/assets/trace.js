// Reads the state of a network at any time from a result.Trace.

/**
 * @typedef {{id: string, label?: string, x: number, y: number, terminal?: boolean, gateway?: boolean, candidate?: boolean}} Site
 * @typedef {{id: string, from: number, to: number, bend?: number, one_way?: boolean, candidate?: boolean}} Span
 * @typedef {{nodes: Site[], links: Span[] | null, geographic: boolean, width: number, height: number, torus: boolean}} Layout
 * @typedef {{t: number, i: number, s: number}} Change
 * @typedef {object} Trace
 * @property {Layout} layout
 * @property {number} until
 * @property {string} unit
 * @property {string} note
 * @property {Change[] | null} nodes
 * @property {Change[] | null} links
 * @property {Change[] | null} network
 * @property {Change[]} [cut_off]
 * @property {number[][] | null} frames
 * @typedef {{x: number, y: number}} Point
 * @typedef {{state: Uint8Array, failed: Float64Array, left: Float64Array}} States Each part's state, and when it last failed and last went away.
 * @typedef {{time: number, nodes: States, links: States, cutOff: Uint8Array, up: boolean}} Moment
 */

export const UP = 0, DOWN = 1, ABSENT = 2, SPARE = 3;

/**
 * @param {Change[] | null | undefined} changes
 * @param {number} count How many parts there are.
 * @param {number} time
 * @returns {States}
 */
function statesAt(changes, count, time) {
  const state = new Uint8Array(count), failed = new Float64Array(count).fill(-Infinity), left = failed.slice();
  for (const change of changes ?? []) {
    if (change.t > time) break;
    state[change.i] = change.s;
    if (change.s === DOWN) failed[change.i] = change.t;
    if (change.s === ABSENT && change.t > 0) left[change.i] = change.t;
  }
  return { state, failed, left };
}

/**
 * @param {Trace} trace
 * @param {number} time
 * @returns {Moment}
 */
export function momentOf(trace, time) {
  const { nodes, links } = trace.layout;
  return {
    time,
    nodes: statesAt(trace.nodes, nodes.length, time),
    links: statesAt(trace.links, links?.length ?? 0, time),
    cutOff: statesAt(trace.cut_off, nodes.length, time).state,
    up: statesAt(trace.network, 1, time).state[0] === UP,
  };
}

/**
 * @param {Trace} trace
 * @param {number} time
 * @returns {Point[]}
 */
export function positionsAt({ layout, frames, until }, time) {
  if (!frames) return layout.nodes;
  const at = (time / until) * (frames.length - 1);
  const before = Math.min(Math.floor(at), frames.length - 2), share = at - before;
  /** @type {(i: number, side: number) => number} */
  const between = (i, side) => {
    const a = frames[before][i], b = frames[before + 1][i];
    const wrapped = side > 0 && Math.abs(b - a) > side / 2;
    return wrapped ? (share < 0.5 ? a : b) : a + share * (b - a);
  };
  return layout.nodes.map((_, v) => ({ x: between(2 * v, layout.width), y: between(2 * v + 1, layout.height) }));
}
