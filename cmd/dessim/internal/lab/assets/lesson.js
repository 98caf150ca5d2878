// Shows a lesson's words, and tells which lesson a scenario is.
import { element } from "./element.js";
import { part } from "./find.js";

/** @import {Lesson} from "./protocol.js" */

/** @param {string} scenario */
const titleLine = (scenario) => /^[ \t]*title[ \t]*=[ \t]*(.*\S)/m.exec(scenario)?.[1];

/**
 * Finds the lesson whose title a scenario has. Any other scenario is the user's own.
 * @param {string} scenario
 * @param {Lesson[]} lessons
 * @param {Lesson | undefined} open It goes first, and is the only one that needs no title.
 */
export function lessonOf(scenario, lessons, open) {
  const title = titleLine(scenario);
  if (open && titleLine(open.scenario) === title) return open;
  return lessons.find((lesson) => (title ? titleLine(lesson.scenario) === title : lesson.scenario === scenario));
}

let shown = "";

/** @param {Pick<Lesson, "title" | "text" | "question" | "answer">} lesson */
export function showLesson({ title, text, question, answer }) {
  const words = JSON.stringify([title, text, question, answer]);
  if (words === shown) return; // an open answer stays open
  shown = words;
  document.title = `${title} – dessim lab`;
  part("lesson").replaceChildren(
    element("h2", {}, title),
    ...text.map((paragraph) => element("p", {}, paragraph)),
    question && element("p", { className: "question" }, element("b", {}, "Try: "), question),
    answer && element("details", { className: "answer" }, element("summary", {}, "Answer"), answer),
  );
}
