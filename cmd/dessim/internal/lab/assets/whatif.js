// Lets the user fail parts of the replay's network, by pointer or keyboard, and shows what the engine makes of it.
import { element } from "./element.js";
import { engine } from "./engine.js";
import { wordsOf } from "./protocol.js";
import { ABSENT, DOWN, momentOf, SPARE, UP } from "./trace.js";

/**
 * @import {Replay} from "./replay.js"
 * @import {Part} from "./scene.js"
 */

const KINDS = /** @type {const} */ (["links", "nodes"]);
const HINT = "Click a link or node to fail or repair it.";

export class WhatIf {
  #replay;
  #failed = { nodes: new Set(/** @type {number[]} */ ([])), links: new Set(/** @type {number[]} */ ([])) };
  /** Counts the questions, so that only the latest is answered. */
  #asked = 0;
  /** What the menu lists the parts of. */
  #listed = { scene: /** @type {unknown} */ (undefined), time: 0 };
  /** @type {Part[]} */
  #parts = [];
  /** The scenario that the replay is of. */
  scenario = "";

  #hint = element("p", {}, HINT);
  #menu = element("select", { ariaLabel: "Part to fail or repair" });
  #toggle = element("button", { className: "fail", type: "button" }, "Fail");
  #repair = element("button", { className: "repair", type: "button", disabled: true }, "Repair all");
  #spoken = element("p", { className: "unseen", role: "status" });

  /**
   * @param {HTMLElement} root The element to fill.
   * @param {Replay} replay
   */
  constructor(root, replay) {
    this.#replay = replay;
    const { stage } = replay;
    /** @param {MouseEvent} event */
    const under = (event) => replay.scene?.partAt(stage, { x: event.offsetX, y: event.offsetY });
    stage.onmousemove = (event) => {
      const part = under(event);
      stage.title = part ? this.#nameOf(part) : "";
      stage.classList.toggle("picking", Boolean(part));
    };
    stage.onclick = (event) => this.#flip(under(event));
    this.#menu.onfocus = () => {
      replay.pause();
      this.#list();
    };
    this.#menu.onchange = () => this.#label();
    this.#toggle.onclick = () => this.#flip(this.#parts[this.#menu.selectedIndex]);
    this.#repair.onclick = () => {
      this.#clear();
      this.#ask();
    };
    replay.onmove = () => {
      this.#clear();
      if (this.#listed.scene !== replay.scene) this.#list();
    };
    root.replaceChildren(this.#hint, element("div", { className: "controls" }, this.#menu, this.#toggle, this.#repair), this.#spoken);
  }

  /** @param {Part} part */
  #nameOf({ kind, index }) {
    const { scene } = this.#replay, site = scene?.sites[index];
    return kind === "links" ? `link ${scene?.links[index].id}` : `node ${site?.id}${site?.label ? ` (${site.label})` : ""}`;
  }

  /** Lists the parts that are there at the replay's time. */
  #list() {
    const { scene, time } = this.#replay;
    if (!scene || (this.#listed.scene === scene && this.#listed.time === time)) return;
    this.#listed = { scene, time };
    const moment = momentOf(scene.trace, time), chosen = this.#menu.value;
    this.#parts = KINDS.flatMap((kind) => [...moment[kind].state].flatMap((state, index) => (state === ABSENT ? [] : [{ kind, index }])));
    const names = this.#parts.map((part) => this.#nameOf(part));
    this.#menu.replaceChildren(...names.map((name) => element("option", { value: name, selected: name === chosen }, name)));
    this.#label();
  }

  #label() {
    const chosen = this.#parts[this.#menu.selectedIndex];
    this.#toggle.textContent = chosen && this.#failed[chosen.kind].has(chosen.index) ? "Repair" : "Fail";
    this.#repair.disabled = this.#failed.nodes.size + this.#failed.links.size === 0;
  }

  #clear() {
    this.#asked++;
    for (const kind of KINDS) this.#failed[kind].clear();
    this.#hint.textContent = HINT;
    this.#label();
  }

  /** @param {Part | undefined} part */
  #flip(part) {
    if (!part) return;
    if (!this.#failed[part.kind].delete(part.index)) this.#failed[part.kind].add(part.index);
    this.#label();
    this.#ask();
  }

  async #ask() {
    this.#replay.pause();
    const { scene, time } = this.#replay, number = ++this.#asked;
    if (!scene) return;
    const failed = { nodes: [...this.#failed.nodes], links: [...this.#failed.links] };
    const outcome = await engine.suppose({ scenario: this.scenario, time, failed }).catch(wordsOf);
    if (number !== this.#asked) return;
    if (typeof outcome === "string" || outcome.fault) {
      this.#hint.textContent = this.#spoken.textContent = `No answer: ${typeof outcome === "string" ? outcome : outcome.fault?.message}`;
      return;
    }
    const moment = { ...momentOf(scene.trace, time), up: outcome.up };
    for (const kind of KINDS) {
      const state = (moment[kind].state = moment[kind].state.map((was) => (was === ABSENT ? ABSENT : UP)));
      for (const i of outcome.spares[kind] ?? []) state[i] = SPARE;
      for (const i of failed[kind]) state[i] = DOWN;
    }
    moment.cutOff.fill(0);
    for (const v of outcome.cut_off ?? []) moment.cutOff[v] = 1;
    this.#replay.suppose(moment, outcome.note);
    this.#hint.textContent = HINT;
    this.#spoken.textContent = `The network is ${outcome.up ? "up" : "down"}. Failed: ${failed.nodes.length + failed.links.length}. Cut off: ${outcome.cut_off?.length ?? 0}.`;
  }
}
