// Fetches and unpacks the engine, in a worker. It posts its progress, and then the code or a problem.
import { unpack } from "./lzma.js";
import { wordsOf } from "./protocol.js";

/** Its name is one that every server serves, and none transforms. */
const FILE = "engine.bin";

try {
  const response = await fetch(FILE);
  if (!response.ok || !response.body) throw new Error(`the server answers ${response.status}`);
  let size = 0;
  const counted = new TransformStream({
    transform(chunk, out) {
      size += chunk.length;
      postMessage({ progress: `Loading the simulator: ${(size / 1e6).toFixed(1)} MB so far.` });
      out.enqueue(chunk);
    },
  });
  const packed = new Uint8Array(await new Response(response.body.pipeThrough(counted)).arrayBuffer());
  postMessage({ progress: "Starting the simulator." });
  const code = unpack(packed);
  postMessage({ code }, { transfer: [code.buffer] });
} catch (error) {
  postMessage({ problem: `${FILE} cannot be loaded: ${wordsOf(error)}.` });
}
