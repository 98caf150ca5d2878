// The engine of the static lab: WebAssembly in a worker. It takes the place of the file of this name in assets.
import { Host } from "./host.js";
import { lecturersFiles } from "./shelf.js";

/** @param {(progress: string) => void} tell */
async function compile(tell) {
  const loader = new Worker("loader.js", { type: "module" });
  return WebAssembly.compile(await new Promise((resolve, reject) => {
    loader.onerror = () => reject(new Error("One of its files is missing, or the browser is too old."));
    loader.onmessage = ({ data: { progress, code, problem } }) => {
      if (progress) tell(progress);
      else if (code) resolve(code);
      else reject(new Error(problem));
    };
  }).finally(() => loader.terminate()));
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
