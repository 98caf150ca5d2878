// Unpacks what xz --format=lzma writes. Browsers unpack only gzip, in which the engine is half as large again.

/** A probability has this many bits, and each use moves it by a share of 2 to the minus ADAPTATION. */
const PRECISION = 11, ADAPTATION = 5;
const HEADER = 13;
/** The coder's state recalls the last few packets. In those below this, the last was a literal. */
const AFTER_MATCH = 7, STATES = 12;
const END = 0xffffffff;

/** @param {number} count */
const evenOdds = (count) => new Uint16Array(count).fill(1 << (PRECISION - 1));

/** Reads bits, each under a probability that it then adapts. */
class RangeDecoder {
  #input;
  #at = HEADER + 5;
  /** The range, and the code within it. As plain fields they would be boxed. */
  #words = new Uint32Array(2);

  /** @param {Uint8Array} input */
  constructor(input) {
    this.#input = input;
    this.#words.set([0xffffffff, input.subarray(HEADER + 1, HEADER + 5).reduce((code, byte) => code * 256 + byte, 0)]);
  }

  get overran() {
    return this.#at > this.#input.length;
  }

  #refill() {
    const words = this.#words;
    if (words[0] >>> 24) return;
    words[0] <<= 8;
    words[1] = (words[1] << 8) | this.#input[this.#at++];
  }

  /**
   * @param {Uint16Array} odds Each is the chance of a 0.
   * @param {number} i
   */
  bit(odds, i) {
    const words = this.#words, chance = odds[i], bound = Math.imul(words[0] >>> PRECISION, chance) >>> 0, one = words[1] >= bound;
    if (one) {
      words[0] -= bound;
      words[1] -= bound;
      odds[i] = chance - (chance >> ADAPTATION);
    } else {
      words[0] = bound;
      odds[i] = chance + (((1 << PRECISION) - chance) >> ADAPTATION);
    }
    this.#refill();
    return one ? 1 : 0;
  }

  /**
   * Reads a number from its highest bit, each under a probability that the bits before it choose.
   * @param {Uint16Array} odds
   * @param {number} base Where its tree starts in odds.
   * @param {number} bits
   */
  tree(odds, base, bits) {
    let node = 1;
    for (let i = 0; i < bits; i++) node = 2 * node + this.bit(odds, base + node);
    return node - (1 << bits);
  }

  /**
   * Is tree from the lowest bit.
   * @param {Uint16Array} odds
   * @param {number} base
   * @param {number} bits
   */
  reversedTree(odds, base, bits) {
    const read = this.tree(odds, base, bits);
    let number = 0;
    for (let i = 0; i < bits; i++) number = 2 * number + ((read >> i) & 1);
    return number;
  }

  /** @param {number} bits How many to read at even odds. */
  direct(bits) {
    const words = this.#words;
    let number = 0;
    for (let i = 0; i < bits; i++) {
      words[0] >>>= 1;
      const one = words[1] >= words[0] ? 1 : 0;
      words[1] -= one * words[0];
      number = 2 * number + one;
      this.#refill();
    }
    return number;
  }
}

/**
 * Returns a reader of the lengths of matches.
 * @param {RangeDecoder} coder
 * @returns {(phase: number) => number}
 */
function lengths(coder) {
  const choice = evenOdds(2), short = evenOdds(16 << 3), middling = evenOdds(16 << 3), long = evenOdds(256);
  return (phase) => {
    if (!coder.bit(choice, 0)) return 2 + coder.tree(short, phase << 3, 3);
    return coder.bit(choice, 1) ? 18 + coder.tree(long, 0, 8) : 10 + coder.tree(middling, phase << 3, 3);
  };
}

/**
 * Returns a reader of how far back a match is, less 1. A slot gives its two highest bits and their place.
 * @param {RangeDecoder} coder
 * @returns {(length: number) => number}
 */
function distances(coder) {
  const slots = evenOdds(4 << 6), near = evenOdds(128), lowest = evenOdds(16);
  return (length) => {
    const slot = coder.tree(slots, Math.min(length - 2, 3) << 6, 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1, high = ((2 | (slot & 1)) << bits) >>> 0;
    if (slot < 14) return high + coder.reversedTree(near, high - slot, bits);
    return high + 16 * coder.direct(bits - 4) + coder.reversedTree(lowest, 0, 4);
  };
}

/**
 * Reads a byte. After a match, the byte that would have gone on with it chooses the probabilities until the two differ.
 * @param {RangeDecoder} coder
 * @param {Uint16Array} odds
 * @param {number} base
 * @param {number} expected That byte, or −1.
 */
function literal(coder, odds, base, expected) {
  let node = 1;
  for (let i = 7, alike = expected >= 0; i >= 0; i--) {
    const guess = (expected >> i) & 1, bit = coder.bit(odds, base + node + (alike ? (1 + guess) << 8 : 0));
    node = 2 * node + bit;
    alike &&= bit === guess;
  }
  return node & 0xff;
}

/**
 * Unpacks a stream that ends with a marker. It throws if the stream is cut short or makes no sense.
 * @param {Uint8Array} input
 */
export function unpack(input) {
  const contextBits = input[0] % 9, placeMask = (1 << (Math.floor(input[0] / 9) % 5)) - 1, phaseMask = (1 << Math.floor(input[0] / 45)) - 1;
  const coder = new RangeDecoder(input), newLength = lengths(coder), repeatedLength = lengths(coder), newDistance = distances(coder);
  const literals = evenOdds((0x300 * (placeMask + 1)) << contextBits);
  const isMatch = evenOdds(STATES << 4), isRepeat = evenOdds(STATES), isOlder = evenOdds(3 * STATES), isLong = evenOdds(STATES << 4);
  /** The last four distances, the latest first. */
  const recent = new Uint32Array(4);
  let out = new Uint8Array(8 * input.length + 512), size = 0, state = 0;
  while (!coder.overran) {
    if (size + 273 > out.length) {
      const larger = new Uint8Array(2 * out.length);
      larger.set(out);
      out = larger;
    }
    const phase = size & phaseMask, afterLiteral = state < AFTER_MATCH;
    if (!coder.bit(isMatch, (state << 4) + phase)) {
      const context = ((size & placeMask) << contextBits) + (size > 0 ? out[size - 1] >> (8 - contextBits) : 0);
      out[size] = literal(coder, literals, 0x300 * context, afterLiteral ? -1 : out[size - 1 - recent[0]]);
      size++;
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      continue;
    }
    let length = 1, age = 0, distance;
    if (coder.bit(isRepeat, state)) {
      while (age < 3 && coder.bit(isOlder, age * STATES + state)) age++;
      const long = age > 0 || coder.bit(isLong, (state << 4) + phase);
      if (long) length = repeatedLength(phase);
      distance = recent[age];
      state = afterLiteral ? (long ? 8 : 9) : 11;
    } else {
      length = newLength(phase);
      distance = newDistance(length);
      age = 3;
      state = afterLiteral ? 7 : 10;
    }
    if (distance === END && !coder.overran) return out.subarray(0, size);
    if (distance >= size) break;
    for (; age > 0; age--) recent[age] = recent[age - 1];
    recent[0] = distance;
    for (const end = size + length; size < end; size++) out[size] = out[size - 1 - distance];
  }
  throw new Error("it is damaged, or was cut short");
}
