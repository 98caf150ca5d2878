// Reads what a report knows of each node of its network.

/**
 * @import {Layout} from "./trace.js"
 * @typedef {{Lead: string, Text: string, Basis: string}} Finding
 * @typedef {{values?: Finding[], unserved?: boolean, count?: number, weight?: number, behind?: number[]}} Place
 * @typedef {{title: string, worst: string[], colours: string[], ramp: string[], marks: string[]}} Shading
 * @typedef {{layout: Layout, places: Place[], shadings: Shading[] | null, searched: boolean, note: string}} Atlas
 */

/**
 * @param {Atlas} atlas
 * @param {number} node
 */
export function nameOf({ layout }, node) {
  const { id, label } = layout.nodes[node];
  return label && label !== id ? `${label} (${id})` : id;
}

/**
 * Drops case and accents, so that "muhle" finds "Mühle".
 * @param {string} text
 */
function plainly(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}

/**
 * Finds the nodes whose id or label holds some text: those that are it first, then those that start with it.
 * @param {Atlas} atlas
 * @param {string} text
 */
export function findNodes({ layout }, text) {
  const wanted = plainly(text);
  /** @type {number[][]} */
  const found = [[], [], []];
  layout.nodes.forEach(({ id, label = "" }, node) => {
    const names = [plainly(id), plainly(label)];
    if (names.includes(wanted)) found[0].push(node);
    else if (names.some((name) => name.startsWith(wanted))) found[1].push(node);
    else if (names.some((name) => name.includes(wanted))) found[2].push(node);
  });
  return wanted ? found.flat() : [];
}

/**
 * @param {Atlas} atlas
 * @param {number} node
 */
export function neighboursOf({ layout }, node) {
  const own = (layout.links ?? []).filter(({ from, to, candidate }) => !candidate && (from === node || to === node));
  return [...new Set(own.map(({ from, to }) => (from === node ? to : from)))];
}

/**
 * Returns the nodes whose failure alone cuts a node off, the nearest first.
 * @param {Atlas} atlas
 * @param {number} node
 */
export function supportsOf({ places }, node) {
  return [...places.keys()].filter((v) => places[v].behind?.includes(node)).sort((a, b) => (places[a].count ?? 0) - (places[b].count ?? 0));
}
