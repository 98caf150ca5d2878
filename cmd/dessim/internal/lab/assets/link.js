// Puts a scenario in an address's fragment, which no server is sent, and takes it out again.

/** No lesson's name has a slash. */
const PREFIX = "/link/";
/** More than the engine takes; it bounds what a small link can unfold into. */
const MOST_BYTES = 1 << 20;

/** @param {string} fragment */
export const isLink = (fragment) => fragment.startsWith(PREFIX);

/** @param {Uint8Array} bytes */
export const base64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** @param {string} scenario */
export async function linkTo(scenario) {
  const packed = await new Response(new Blob([scenario]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const digits = base64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#${PREFIX}${digits}`, location.href).href;
}

/**
 * Returns a link's scenario, or undefined if the link is damaged. Its checksum tells.
 * @param {string} fragment
 */
export async function scenarioIn(fragment) {
  let size = 0;
  const bounded = new TransformStream({
    transform(chunk, out) {
      size += chunk.length;
      if (size > MOST_BYTES) out.error(new RangeError("too long"));
      else out.enqueue(chunk);
    },
  });
  try {
    const packed = Uint8Array.from(atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")), (digit) => digit.charCodeAt(0));
    return await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded)).text();
  } catch {
    return undefined;
  }
}
