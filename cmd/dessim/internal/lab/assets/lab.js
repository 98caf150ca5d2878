// The lab's page. All follows from the editor's text: which lesson is open, its sliders, and what is run.
import { Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { element } from "./element.js";
import { engine } from "./engine.js";
import { button, find, part } from "./find.js";
import { lessonOf, showLesson } from "./lesson.js";
import { isLink, linkTo, scenarioIn } from "./link.js";
import { wordsOf } from "./protocol.js";
import { Results } from "./results.js";
import { Runs } from "./runs.js";
import { fileName, save } from "./save.js";
import { showSliders, SLIDING } from "./sliders.js";

/** @import {Lesson, Message} from "./protocol.js" */

/** The pause in typing after which the scenario is run, in milliseconds. */
const TYPING = 350;
/** The name of the user's own scenario, in the menu and the address. No lesson's has a slash. */
const OWN = "/yours", OWN_TITLE = "Your scenario";

const menu = find("lessons", HTMLSelectElement), ownOption = element("option", { value: OWN }, OWN_TITLE);
const drafts = new Drafts(), results = new Results(), editor = new Editor(edited), runs = new Runs(show);

/** @type {Lesson[]} */
let lessons = [];
/** @type {Lesson | undefined} The one in the editor; undefined for the user's own scenario. */
let open;
/** @type {Lesson | undefined} The one that was there last, to which a reset returns. */
let lastOpen;
/** The scenario as it was opened or pasted, and its title as the engine last read it. */
let original = "", title = "";
/** What has been asked for since then. Runs of anything else are another lesson's. */
const asked = new Set(/** @type {string[]} */ ([]));
let typing = 0;

/** @param {string} words */
function notify(words) {
  Object.assign(part("notice"), { textContent: words, hidden: !words });
}

/** Returns the address's fragment. */
function fragment() {
  try {
    return decodeURIComponent(location.hash.slice(1));
  } catch {
    return location.hash.slice(1);
  }
}

function run() {
  results.expire();
  asked.add(editor.text);
  runs.start({ scenario: editor.text, figure: results.figures.wanted });
}

/**
 * @param {Message} message
 * @param {string} scenario
 */
function show(message, scenario) {
  if (!asked.has(scenario)) return;
  const { lesson, fault } = message, current = scenario === editor.text;
  if (lesson) {
    title = lesson.title;
    showLesson({ ...lesson, title: title || (open?.title ?? OWN_TITLE) });
    if (!open) ownOption.textContent = title ? `Yours: ${title}` : OWN_TITLE;
  }
  results.show(message, scenario, current);
  if (!current) return;
  editor.mark(fault?.line ?? 0);
  Object.assign(part("error"), { hidden: !fault || Boolean(fault.passing), textContent: fault ? part("summary").textContent : "" });
}

/** @param {string} cause */
function edited(cause) {
  const lesson = lessonOf(editor.text, lessons, open), name = lesson?.name ?? OWN;
  // Whatever replaces the user's scenario at a stroke may be another one altogether.
  if (lesson !== open || asked.size === 0 || (!lesson && cause === "")) {
    [open, lastOpen, original, title] = [lesson, lesson ?? lastOpen, lesson?.scenario ?? editor.text, ""];
    asked.clear();
    results.forget();
    showLesson(lesson ?? { title: OWN_TITLE, text: [], question: "", answer: "" });
    if (lesson?.answer && cause === "") editor.skipComments();
  }
  // Emptying the editor for a paste loses nothing that was kept.
  if (editor.text.trim()) drafts.keep(name, editor.text, lesson?.scenario ?? "");
  ownOption.hidden = Boolean(lesson) && drafts.of(OWN) === undefined;
  menu.value = name;
  if (fragment() !== name) history.replaceState(null, "", `#${encodeURI(name)}`);
  if (!cause.startsWith(SLIDING)) showSliders(part("sliders"), editor, original);
  part("shared").hidden = true;
  clearTimeout(typing);
  results.expire();
  if (cause === "typing") typing = setTimeout(run, TYPING);
  else run();
}

/** Opens what the address names, or else the first lesson. */
async function follow() {
  const name = fragment(), lesson = lessons.find((l) => l.name === name);
  const text = isLink(name) ? await scenarioIn(name) : (drafts.of(name) ?? lesson?.scenario);
  if (text !== undefined || !name || name === OWN) notify("");
  else notify(isLink(name) ? "The link is damaged, or was cut short. Ask for it again." : `There is no lesson called ${name}.`);
  if (lesson) {
    open = lesson;
    asked.clear();
  }
  editor.replace(text ?? (editor.text || (drafts.of(lessons[0].name) ?? lessons[0].scenario)));
}

async function share() {
  const link = find("link", HTMLInputElement);
  link.value = await linkTo(editor.text);
  // A page from a plain http server is given no clipboard.
  const copied = await navigator.clipboard?.writeText(link.value).then(() => true, () => false);
  part("link-note").textContent = copied ? "Copied. This link holds the whole scenario:" : "Copy this link, which holds the whole scenario:";
  part("shared").hidden = false;
  link.select();
}

async function start() {
  try {
    lessons = await engine.lessons(fragment(), notify);
  } catch (error) {
    notify(`The lab cannot start. ${wordsOf(error)} `);
    part("notice").append(element("button", { type: "button", onclick: () => location.reload() }, "Try again"));
    return;
  }
  menu.replaceChildren(...lessons.map((lesson) => element("option", { value: lesson.name }, lesson.title)), ownOption);
  menu.hidden = /** @type {HTMLElement} */ (document.querySelector("main")).hidden = false;
  window.onhashchange = follow;
  await follow();
}

const stem = () => open?.name ?? fileName(title);
menu.onchange = () => (location.hash = encodeURI(menu.value));
button("show-line").onclick = () => editor.goToMark();
button("retry").onclick = run;
button("reset").onclick = () => {
  open = lastOpen ?? lessons[0];
  asked.clear();
  editor.replace(open.scenario);
};
button("share").onclick = share;
button("save-scenario").onclick = () => save(`${stem()}.toml`, editor.text);
button("save-csv").onclick = () => save(`${stem()}.csv`, results.csv);
button("save-figure").onclick = () => {
  const picture = results.figures.chosen;
  if (picture) save(`${stem()}-${picture.name}.svg`, picture.svg);
};

await start();
