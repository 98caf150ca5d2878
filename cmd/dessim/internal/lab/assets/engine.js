// The engine of dessim lab, reached over HTTP. The static lab has another file of this name.

/** @returns {never} */
function gone() {
  throw new Error("The lab does not answer; is dessim lab still running?");
}

/**
 * @param {string} route
 * @param {object} [body] With none, the request is a GET.
 * @param {AbortSignal} [signal]
 */
async function ask(route, body, signal) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body), signal };
  const response = await fetch(route, post).catch(gone);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @type {import("./protocol.js").Engine} */
export const engine = {
  lessons: async () => (await ask("lessons")).json(),
  suppose: async (question) => (await ask("what-if", question)).json(),
  async run(request, signal, receive) {
    const { body } = await ask("run", request, signal);
    const reader = (body ?? gone()).pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk = await reader.read().catch(gone); !chunk.done; chunk = await reader.read().catch(gone)) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) receive(JSON.parse(line));
    }
  },
};
