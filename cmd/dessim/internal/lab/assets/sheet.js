// The table of all results, with its warnings and notes.
import { element } from "./element.js";
import { part } from "./find.js";

/** @import {Line, Sheet} from "./protocol.js" */

/** The headings of the columns whose cells say what they are. */
const PLAIN = ["measure", "case", "unit", "kind", "verdict"];

/**
 * @param {Line} line
 * @param {string[]} header
 */
function rowOf({ cells, text = "", verdict = "" }, header) {
  if (!cells) return element("tr", {}, element("td", { colSpan: header.length }, text));
  return element("tr", { className: verdict }, ...cells.map((words, i) => {
    const cell = element("td", { textContent: words });
    if (!PLAIN.includes(header[i])) cell.dataset.heading = header[i];
    return cell;
  }));
}

/** Lets the rows flow if the columns would not fit, so that no verdict is out of sight. */
function fit() {
  part("sheet").classList.remove("flowing");
  part("sheet").classList.toggle("flowing", part("rows").scrollWidth > part("rows").clientWidth);
}
addEventListener("resize", fit);

/**
 * @param {Sheet} sheet
 * @param {boolean} final
 */
export function showSheet(sheet, final) {
  part("warnings").replaceChildren(...(sheet.warnings ?? []).map((warning) => element("p", { className: "warning" }, warning)));
  const rows = (sheet.lines ?? []).map((line) => rowOf(line, sheet.header));
  const head = element("tr", {}, ...sheet.header.map((heading) => element("th", {}, heading)));
  part("sheet").replaceChildren(element("thead", {}, head), element("tbody", {}, ...rows));
  fit();
  part("checks").replaceChildren(...(sheet.checks ?? []).map((check) => element("li", {}, check)));
  // The first row that disagrees comes into view, below the header and the two lines before it.
  const wrong = rows.find((row) => row.className === "disagrees");
  if (final && wrong) part("rows").scrollTop = wrong.offsetTop - 3 * wrong.offsetHeight;
  part("coverage").textContent = (sheet.coverage ?? []).join(" ");
  const notes = [...(sheet.footnotes ?? []).map((note, i) => `[${i + 1}] ${note}`), ...(sheet.remarks ?? [])];
  part("notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
}
