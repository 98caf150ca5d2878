// Runs the engine, which is main.go, away from the page's thread. Its first message is the compiled module.

/** @type {{importScripts: (file: string) => void, Go: new () => {importObject: WebAssembly.Imports, run: (instance: WebAssembly.Instance) => Promise<void>}}} */
const scope = /** @type {any} */ (self);
scope.importScripts("wasm_exec.js");

onmessage = async ({ data: module }) => {
  try {
    const go = new scope.Go();
    await go.run(await WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (module), go.importObject));
    reportError(new Error("it ended unexpectedly"));
  } catch (error) {
    reportError(error); // which, unlike a rejection, reaches the page
  }
};
