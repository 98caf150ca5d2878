// The engine of the static lab: WebAssembly in a worker. It takes the place of the file of this name in assets.
import { Host } from "./host.js";
import { lecturersFiles } from "./shelf.js";

/** It is stored compressed, since few servers would compress it. */
const FILE = "engine.wasm.gz";

/** @param {(progress: string) => void} tell */
async function compile(tell) {
  const response = await fetch(FILE);
  if (!response.ok || !response.body) throw new Error(`The server answers ${response.status} for ${FILE}.`);
  let size = 0;
  const counted = new TransformStream({
    transform(chunk, out) {
      size += chunk.length;
      tell(`Loading the simulator: ${(size / 1e6).toFixed(1)} MB so far.`);
      out.enqueue(chunk);
    },
  });
  const stored = await new Response(response.body.pipeThrough(counted)).blob();
  // A server may have told the browser to unpack it.
  const packed = new Uint8Array(await stored.slice(0, 1).arrayBuffer())[0] === 0x1f;
  const code = packed ? stored.stream().pipeThrough(new DecompressionStream("gzip")) : stored.stream();
  return WebAssembly.compileStreaming(new Response(code, { headers: { "Content-Type": "application/wasm" } }));
}

/** @type {Host} Asking for the lessons comes first, and sets it. */
let host;

/**
 * @param {string} route
 * @param {unknown} request
 * @returns {Promise<any>} The one answer.
 */
const ask = (route, request) => new Promise((resolve, reject) => host.call(route, request, resolve).catch(reject));

/** @type {import("./protocol.js").Engine} */
export const engine = {
  async lessons(named, tell) {
    const [module, files] = await Promise.all([compile(tell), lecturersFiles(named)]);
    host = new Host(module);
    return ask("lessons", files);
  },
  suppose: (question) => ask("what-if", question),
  run: (request, signal, receive) => host.call("run", request, receive, signal),
};
