// The values at which a slider stops.

const MANTISSAS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
/** Lessons ask for a value to be halved, doubled, and so on. */
const FACTORS = [0.1, 0.25, 0.5, 1, 2, 4, 10];
const MOST_STEPS = 100;

/** @param {number} x */
const tidy = (x) => Number(x.toPrecision(12));

/**
 * @param {number} low
 * @param {number} high
 */
function logarithmic(low, high) {
  const first = Math.floor(Math.log10(low));
  return Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => MANTISSAS.map((m) => tidy(m * 10 ** (first + i)))).flat();
}

/**
 * @param {number} low
 * @param {number} high
 */
function linear(low, high) {
  const least = tidy((high - low) / MOST_STEPS), power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5].map((m) => tidy(m * power)).find((size) => size >= least) ?? 10 * power;
  return Array.from({ length: MOST_STEPS + 1 }, (_, i) => tidy((Math.ceil(low / step) + i) * step));
}

/**
 * Returns round values from low to high in rising order, with the ends, the present value and the starting one.
 * A range that spans a factor of 20 or more is logarithmic, unless there is room for every whole number in it.
 * @param {{low: number, high: number, whole: boolean, value: number}} range
 * @param {number} start
 */
export function stopsOf({ low, high, whole, value }, start) {
  const spaced = low > 0 && high >= 20 * low && !(whole && high - low <= MOST_STEPS) ? logarithmic : linear;
  const round = [...(Number.isFinite(high - low) && low < high ? spaced(low, high) : []), ...FACTORS.map((factor) => tidy(factor * start))];
  const inside = round.map((x) => (whole ? Math.round(x) : x)).filter((x) => x > low && x < high);
  return [...new Set([...inside, low, high, value, start])].sort((a, b) => a - b);
}
