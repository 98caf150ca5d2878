// The short table beside the figure: single values, and each curve at one place.
import { element } from "./element.js";
import { part } from "./find.js";

/** @import {Reading} from "./protocol.js" */

const MOST_ROWS = 16;

/** @param {Reading} reading */
const keyOf = (reading) => JSON.stringify([reading.name, reading.case, reading.at]);

/** @param {number | string} place JSON has words for the infinite. */
const spell = (place) => (typeof place === "number" ? `${Number(place.toPrecision(6))}` : place);

export class Readings {
  /** @type {Reading[]} */
  #all = [];
  /** @type {{scenario: string, values: Map<string, string>} | undefined} The first whole results, to compare others with. */
  #first;
  #comparing = false;
  /** @type {Map<string, HTMLSelectElement>} Where each axis is read. */
  #menus = new Map();
  /** @type {Map<string, number>} Where the user would have it read. */
  #aims = new Map();
  /** @type {number | undefined} Where the lesson would have it read. */
  readAt;

  /** Starts afresh, for another lesson. */
  forget() {
    this.#first = undefined;
    this.#menus.clear();
    this.#aims.clear();
    part("places").replaceChildren();
  }

  /**
   * @param {Reading[]} readings
   * @param {string} scenario
   * @param {boolean} whole Whether the run has ended with all that was asked.
   */
  show(readings, scenario, whole) {
    this.#all = readings;
    if (whole) this.#first ??= { scenario, values: new Map(readings.map((r) => [keyOf(r), r.calculated || r.simulated])) };
    this.#comparing = this.#first !== undefined && this.#first.scenario !== scenario;
    const axes = [...new Set(readings.map(({ axis }) => axis))].filter((axis) => axis);
    const menus = axes.map((axis) => this.#menuOf(axis));
    if (menus.length !== part("places").children.length || menus.some((menu) => !menu.isConnected)) {
      part("places").replaceChildren(...menus.map((menu, i) => element("label", {}, `Read at ${axes[i]} `, menu)));
    }
    this.#draw();
  }

  /** @param {string} axis */
  #menuOf(axis) {
    const places = [...new Set(this.#all.flatMap((r) => (r.axis === axis && r.at !== null ? [r.at] : [])))];
    const old = this.#menus.get(axis);
    if (old && [...old.options].map(({ value }) => value).join() === places.join()) return old;
    const aim = this.#aims.get(axis) ?? this.readAt ?? places[places.length >> 1];
    const nearest = places.reduce((best, place) => (Math.abs(place - aim) < Math.abs(best - aim) ? place : best), places[0]);
    const menu = element("select", {}, ...places.map((at) => element("option", { value: `${at}`, selected: at === nearest }, spell(at))));
    menu.onchange = () => {
      this.#aims.set(axis, Number(menu.value));
      this.#draw();
    };
    this.#menus.set(axis, menu);
    return menu;
  }

  #draw() {
    const here = this.#all.filter(({ axis, at }) => !axis || this.#menus.get(axis)?.value === `${at}`), shown = here.slice(0, MOST_ROWS);
    /** @type {[string, (reading: Reading) => string][]} */
    const all = [
      ["calculated", (r) => r.calculated],
      ["simulated", (r) => r.simulated],
      ["at first", (r) => (this.#comparing ? (this.#first?.values.get(keyOf(r)) ?? "") : "")],
    ];
    const columns = all.filter(([, cell]) => shown.some(cell));
    const rows = shown.flatMap((r, i) => {
      const cells = columns.map(([heading, cell]) => element("td", { className: heading === (r.calculated ? "calculated" : "simulated") ? "best" : "" }, cell(r).replaceAll(" ± ", " ±\u00a0")));
      const row = element("tr", {}, element("th", { scope: "row", className: r.case ? "case" : "" }, r.case || r.name), ...cells);
      Object.assign(row.dataset, { name: r.name, case: r.case });
      return r.case && shown[i - 1]?.name !== r.name ? [element("tr", {}, element("th", { colSpan: columns.length + 1 }, r.name)), row] : [row];
    });
    if (here.length > shown.length) rows.push(element("tr", {}, element("td", { colSpan: columns.length + 1 }, `… and ${here.length - shown.length} more, in the table of all results`)));
    const head = element("tr", {}, element("td"), ...columns.map(([heading]) => element("th", { scope: "col" }, heading)));
    part("readings").hidden = shown.length === 0;
    part("readings").replaceChildren(element("thead", {}, head), element("tbody", {}, ...rows));
  }
}
