// Counts how often intervals miss the exact value, in this run and over the seeds that have been tried.
import { part } from "./find.js";

/** @import {Misses} from "./protocol.js" */

const SEED = /^\s*seed\s*=.*$/gm;

/** @type {Map<string, Map<string, Misses>>} By the scenario without its seed, and then by the seed. */
const tallies = new Map();

/**
 * @param {Misses | undefined} misses
 * @param {string} scenario
 * @param {boolean} whole Whether the run has ended with all that was asked.
 */
export function showMisses(misses, scenario, whole) {
  part("misses").hidden = !misses;
  if (!misses) return;
  const rest = scenario.replace(SEED, ""), seeds = tallies.get(rest) ?? new Map();
  if (whole) tallies.set(rest, seeds.set(scenario.match(SEED)?.join() ?? "", misses));
  let missed = 0, of = 0;
  for (const run of seeds.values()) [missed, of] = [missed + run.missed, of + run.of];
  const overall = seeds.size > 1 && of > 0 ? ` Over ${seeds.size} seeds: ${missed} of ${of}, or ${((100 * missed) / of).toFixed(1)}%.` : "";
  part("misses").textContent = `The interval misses at ${misses.missed} of ${misses.of} points.${overall}`;
}
