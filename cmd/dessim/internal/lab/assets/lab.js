// The lab's page: sends the scenario to be run, and shows what comes back.
import { Drafts } from "./drafts.js";
import { element, Replay } from "./replay.js";
import { showSliders } from "./sliders.js";

/**
 * These mirror the Go types of the same names.
 * @typedef {{name: string, title: string, text: string[], question: string, scenario: string}} Lesson
 * @typedef {{name: string, caption: string, svg: string}} Picture
 * @typedef {{cells?: string[], text?: string, verdict?: string}} Line
 * @typedef {{warnings: string[] | null, coverage: string[] | null, header: string[], lines: Line[] | null, footnotes: string[] | null, remarks: string[] | null, checks: string[] | null, summary: string}} Sheet
 * @typedef {{done: number, final: boolean, pictures: Picture[] | null, sheet: Sheet, worst: string, csv: string}} Snapshot
 * @typedef {{message: string, line: number}} Fault
 * @typedef {{snapshot?: Snapshot, trace?: import("./replay.js").Trace, fault?: Fault}} Message
 */

/** The least time for which a snapshot stays up, in milliseconds: most runs end too soon to be watched. */
const DWELL = 140;
/** The pause in typing after which the scenario is run, in milliseconds. */
const TYPING = 350;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id */
const part = (id) => find(id, HTMLElement);
const editor = find("editor", HTMLTextAreaElement), image = find("figure", HTMLImageElement);
const lessonMenu = find("lessons", HTMLSelectElement), figureMenu = find("figures", HTMLSelectElement);
const replay = new Replay(part("replay"));

/** @type {Lesson[]} */
const lessons = await (await fetch("lessons")).json();
/** What has been typed in each lesson. */
const drafts = new Drafts();
let lesson = lessons[0];
/** @type {Snapshot | undefined} */
let shown;
/** The figure that the user chose, if any. */
let wanted = "";
let faultyLine = 0;
let typing = 0;
/** Whether the next replay starts by itself. */
let autoplay = false;
let running = new AbortController();

/**
 * Yields the JSON value on each line of a stream.
 * @param {ReadableStream<Uint8Array>} body
 * @returns {AsyncGenerator<Message>}
 */
async function* messagesOf(body) {
  const reader = body.getReader(), decoder = new TextDecoder();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + decoder.decode(chunk.value, { stream: true })).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}

/**
 * Runs the editor's scenario in place of any run under way.
 * @param {() => void} answered Called once there is something to see.
 */
async function run(answered) {
  running.abort();
  const { signal } = (running = new AbortController());
  try {
    const body = JSON.stringify({ scenario: editor.value, figure: wanted });
    const response = await fetch("run", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal });
    if (!response.ok || !response.body) throw new Error(await response.text());
    let traced = false, due = 0;
    for await (const { snapshot, trace, fault } of messagesOf(response.body)) {
      if (snapshot && due > 0) await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
      if (signal.aborted) return;
      if (trace) {
        traced = true;
        part("replay").hidden = false;
        replay.load(trace);
        if (autoplay) replay.play();
        autoplay = false;
        continue;
      }
      showFault(fault);
      if (snapshot) showSnapshot(snapshot);
      if (snapshot?.final) part("replay").hidden = !traced;
      due = performance.now() + DWELL;
      answered();
    }
  } catch (error) {
    const message = error instanceof TypeError ? "The lab does not answer; is dessim lab still running?" : String(error);
    if (!signal.aborted) showFault({ message, line: 0 });
  } finally {
    answered();
  }
}

/** Whether a request still waits for its first picture, and whether another should follow it. */
const queue = { waiting: false, again: false };

/**
 * Asks for a run. While a slider is dragged, each request is let show one
 * picture before the next cancels it, unless that takes long.
 */
function request() {
  clearTimeout(typing);
  drafts.keep(lesson, editor.value);
  find("save-csv", HTMLButtonElement).disabled = true;
  queue.again = queue.waiting;
  if (queue.waiting) return;
  queue.waiting = true;
  find("progress", HTMLProgressElement).removeAttribute("value");
  new Promise((resolve) => {
    setTimeout(resolve, 250);
    run(() => resolve(undefined));
  }).then(() => {
    queue.waiting = false;
    if (queue.again) request();
  });
}

/** @param {Fault | undefined} fault */
function showFault(fault) {
  faultyLine = fault?.line ?? 0;
  document.body.classList.toggle("stale", Boolean(fault));
  part("error").hidden = !fault;
  part("problem").textContent = `${faultyLine ? `Line ${faultyLine}: ` : ""}${fault?.message ?? ""}`;
  part("show-line").hidden = !faultyLine;
  editor.ariaInvalid = `${Boolean(fault)}`;
  editor.classList.toggle("faulty", faultyLine > 0);
  editor.style.setProperty("--line", `${faultyLine}`);
  if (fault) find("progress", HTMLProgressElement).value = 0;
  numberLines();
}

function numberLines() {
  const numbers = editor.value.split("\n").map((_, i) => (i + 1 === faultyLine ? element("mark", {}, `${i + 1}\n`) : `${i + 1}\n`));
  part("gutter").replaceChildren(...numbers);
  part("gutter").scrollTop = editor.scrollTop;
}

function goToFault() {
  const lines = editor.value.split("\n"), start = lines.slice(0, faultyLine - 1).reduce((sum, line) => sum + line.length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[faultyLine - 1]?.length ?? 0));
  editor.scrollTop = (editor.scrollHeight * faultyLine) / lines.length - editor.clientHeight / 2;
  editor.scrollIntoView({ block: "center" });
}

/** @param {Snapshot} snapshot */
function showSnapshot(snapshot) {
  shown = snapshot;
  const { sheet, final, pictures } = snapshot;
  find("progress", HTMLProgressElement).value = snapshot.done;
  find("save-csv", HTMLButtonElement).disabled = !final;
  figureMenu.replaceChildren(...(pictures ?? []).map(({ name }) => element("option", { selected: name === wanted }, name)));
  showPicture();

  part("warnings").replaceChildren(...(sheet.warnings ?? []).map((warning) => element("p", { className: "warning" }, warning)));
  part("summary").className = `summary ${final ? snapshot.worst : "running"}`;
  part("summary").textContent = final ? sheet.summary || "No verdict is due." : "Running…";
  const rows = (sheet.lines ?? []).map(({ cells, text = "", verdict = "" }) =>
    element("tr", { className: verdict }, ...(cells?.map((cell) => element("td", {}, cell)) ?? [element("td", { colSpan: sheet.header.length }, text)])));
  part("sheet").replaceChildren(element("tr", {}, ...sheet.header.map((heading) => element("th", {}, heading))), ...rows);
  part("checks").replaceChildren(...(sheet.checks ?? []).map((check) => element("li", {}, check)));
  // The first row that disagrees comes into view, below the header and the two lines before it.
  const wrong = rows.find((row) => row.className === "disagrees");
  if (final && wrong) part("rows").scrollTop = wrong.offsetTop - 3 * wrong.offsetHeight;
  const notes = [...(sheet.coverage ?? []), ...(sheet.footnotes ?? []).map((note, i) => `[${i + 1}] ${note}`), ...(sheet.remarks ?? [])];
  part("notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
}

const chosenPicture = () => shown?.pictures?.[figureMenu.selectedIndex];

function showPicture() {
  const picture = chosenPicture();
  if (picture && !picture.svg) return; // only the final snapshot draws them all
  image.hidden = find("save-figure", HTMLButtonElement).disabled = !picture;
  part("caption").textContent = picture?.caption ?? "These results give no figure.";
  if (picture) Object.assign(image, { src: `data:image/svg+xml,${encodeURIComponent(picture.svg)}`, alt: picture.name });
}

/**
 * @param {string} name
 * @param {string} content
 */
function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function edited() {
  drafts.keep(lesson, editor.value);
  showSliders(part("sliders"), editor, request);
  numberLines();
}

/** Opens the lesson that the address names, or else the first. */
function openLesson() {
  lesson = lessons.find(({ name }) => `#${name}` === location.hash) ?? lessons[0];
  lessonMenu.value = lesson.name;
  wanted = "";
  part("rows").scrollTop = 0;
  autoplay = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const question = element("p", { className: "question" }, element("b", {}, "Try: "), lesson.question);
  part("lesson").replaceChildren(...lesson.text.map((paragraph) => element("p", {}, paragraph)), question);
  editor.value = drafts.of(lesson);
  edited();
  request();
}

lessonMenu.replaceChildren(...lessons.map(({ name, title }) => element("option", { value: name }, title)));
lessonMenu.onchange = () => (location.hash = lessonMenu.value);
window.onhashchange = openLesson;
figureMenu.onchange = () => {
  wanted = figureMenu.value;
  showPicture();
};
editor.onscroll = () => (part("gutter").scrollTop = editor.scrollTop);
editor.oninput = () => {
  edited();
  clearTimeout(typing);
  typing = setTimeout(request, TYPING);
};
part("show-line").onclick = goToFault;
part("reset").onclick = () => {
  drafts.keep(lesson, lesson.scenario);
  openLesson();
};
part("save-scenario").onclick = () => save(`${lesson.name}.toml`, editor.value);
part("save-csv").onclick = () => save(`${lesson.name}.csv`, shown?.csv ?? "");
part("save-figure").onclick = () => save(`${image.alt}.svg`, decodeURIComponent(image.src.slice(image.src.indexOf(",") + 1)));

openLesson();
