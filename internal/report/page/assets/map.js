// A report's map: finds and picks a node, and says what is known of it.
import { findNodes, nameOf, neighboursOf, supportsOf } from "./atlas.js";
import { element } from "./element.js";
import { keyToMap } from "./mapkey.js";
import { steer } from "./steering.js";
import { Terrain } from "./terrain.js";

/** @import {Atlas} from "./atlas.js" */

/** How many nodes a list shows before it is asked for the rest. */
const LISTED = 12;

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export class NetworkMap {
  #atlas;
  #terrain;
  #search = element("input", { type: "search", placeholder: "Find a node by name", ariaLabel: "Find a node by name" });
  #panel = element("div", { className: "panel", tabIndex: -1, role: "region", ariaLabel: "About the node", ariaLive: "polite" });
  #key = element("div");

  /**
   * @param {HTMLElement} root The element to fill.
   * @param {Atlas} atlas
   */
  constructor(root, atlas) {
    const help = "Drag or use the arrow keys to move, and the wheel or + and − to zoom. Click a node, or press Enter for the one in the middle.";
    const canvas = element("canvas", { className: "terrain", tabIndex: 0, role: "application", ariaLabel: `Map of the network. ${help}` });
    const terrain = (this.#terrain = new Terrain(canvas, atlas)), shadings = atlas.shadings ?? [];
    this.#atlas = atlas;
    steer(terrain, (node) => this.#pick(node));
    this.#search.oninput = () => this.#offer();
    this.#search.onkeydown = ({ key }) => {
      const [first] = key === "Enter" ? findNodes(atlas, this.#search.value) : [];
      if (first !== undefined) this.#visit(first);
    };
    const menu = element("select", { ariaLabel: "Colour by", hidden: shadings.length < 2 }, ...shadings.map(({ title }) => element("option", {}, title)));
    menu.onchange = () => this.#shade(menu.selectedIndex);
    const controls = element("div", { className: "controls" }, this.#search,
      element("button", { type: "button", ariaLabel: "Zoom in", onclick: () => terrain.magnify(2) }, "+"),
      element("button", { type: "button", ariaLabel: "Zoom out", onclick: () => terrain.magnify(0.5) }, "−"),
      element("button", { type: "button", onclick: () => terrain.showAll() }, "Show all"), menu);
    root.replaceChildren(controls, element("div", { className: "beside" }, canvas, this.#panel), this.#key, element("p", { className: "quiet" }, `${atlas.note} ${help}`));
    this.#shade(0);
    new ResizeObserver(() => terrain.redraw()).observe(canvas);
  }

  /** @param {number} index Of the shading. */
  #shade(index) {
    const shading = this.#atlas.shadings?.[index], nodes = new Map(this.#atlas.layout.nodes.map(({ id }, v) => [id, v]));
    this.#terrain.colours = new Map(shading?.worst.map((id, i) => [nodes.get(id) ?? 0, shading.colours[i]]));
    this.#key.replaceChildren(...keyToMap(this.#atlas, shading));
    this.#pick(this.#terrain.picked);
  }

  /**
   * Lists nodes as buttons under a heading, if there are any.
   * @param {string} heading
   * @param {number[]} nodes
   * @param {boolean} [whole] Whether the rest can be asked for.
   */
  #list(heading, nodes, whole = true) {
    /** @type {(node: number) => HTMLElement} */
    const button = (node) => element("button", { type: "button", onclick: () => (this.#visit(node), this.#panel.focus({ preventScroll: true })) }, nameOf(this.#atlas, node));
    const list = element("div", { className: "nodes" }, ...nodes.slice(0, LISTED).map(button));
    if (whole && nodes.length > LISTED) {
      const more = element("button", { type: "button", className: "more" }, `and ${nodes.length - LISTED} more`);
      more.onclick = () => {
        const rest = nodes.slice(LISTED).map(button);
        more.replaceWith(...rest);
        rest[0].focus();
      };
      list.append(more);
    }
    return nodes.length > 0 ? [element("h4", {}, heading), list] : [];
  }

  /** Shows the nodes that match the search or, with none, those worth a look. */
  #offer() {
    const { places } = this.#atlas, text = this.#search.value.trim(), found = findNodes(this.#atlas, text);
    if (text) {
      this.#panel.replaceChildren(...(found.length > 0 ? this.#list(`${counted(found.length, "node")} found`, found) : [element("p", {}, `No node is called “${text}”.`)]));
      return;
    }
    const holding = [...places.keys()].filter((v) => places[v].count).sort((a, b) => (places[b].count ?? 0) - (places[a].count ?? 0));
    this.#panel.replaceChildren(element("p", {}, "Pick a node to see what is known of it."),
      ...this.#list("Most in need of attention", [...this.#terrain.colours.keys()], false), ...this.#list("Most nodes hang on", holding, false));
  }

  /** @param {number} node */
  #visit(node) {
    this.#pick(node);
    this.#terrain.approach(node, [...neighboursOf(this.#atlas, node), ...(this.#atlas.places[node].behind ?? [])]);
  }

  /** @param {number | undefined} node */
  #pick(node) {
    this.#terrain.picked = node;
    this.#terrain.redraw();
    if (node === undefined) this.#offer();
    else this.#panel.replaceChildren(...this.#describe(node));
    this.#panel.scrollTop = 0;
  }

  /** @param {number} node */
  #describe(node) {
    const atlas = this.#atlas, site = atlas.layout.nodes[node], { values = [], unserved, count = 0, weight = 0, behind = [] } = atlas.places[node];
    const roles = [
      site.gateway && "A gateway.", site.terminal && "A terminal.", site.candidate && "A candidate: not built.", unserved && "Never served: it has no path to a gateway.",
      !atlas.searched && "Who hangs on it was not worked out.", atlas.searched && count === 0 && "No other node hangs on it alone.",
    ].filter(Boolean).join(" ");
    const users = weight > 0 && weight !== count ? `, with a weight of ${weight.toLocaleString("en")},` : "";
    const listed = behind.length < count ? ` (${behind.length} are shown)` : "";
    const neighbours = neighboursOf(atlas, node);
    return [
      element("h3", {}, nameOf(atlas, node)), element("p", {}, roles),
      element("dl", {}, ...values.flatMap(({ Lead, Text, Basis }) => [element("dt", {}, Lead), element("dd", {}, Text, element("small", {}, Basis))])),
      ...this.#list(`${counted(count, "node")}${users} ${count === 1 ? "is" : "are"} cut off if it fails${listed}`, behind),
      ...this.#list("It is cut off if any of these fails", supportsOf(atlas, node)),
      ...this.#list(`Linked to ${counted(neighbours.length, "node")}`, neighbours),
    ];
  }
}
