// The figure, and the menu that chooses it.
import { element } from "./element.js";
import { find, part } from "./find.js";

/** @import {Picture} from "./protocol.js" */

export class Figures {
  #menu = find("figures", HTMLSelectElement);
  #image = find("figure", HTMLImageElement);
  /** @type {Picture[]} */
  #pictures = [];
  /** The name of the one that the user chose, if any. */
  wanted = "";

  constructor() {
    this.#menu.onchange = () => {
      this.wanted = this.#menu.value;
      this.#draw();
    };
  }

  /** @returns {Picture | undefined} */
  get chosen() {
    return this.#pictures[this.#menu.selectedIndex];
  }

  /** @param {Picture[]} pictures */
  show(pictures) {
    this.#pictures = pictures;
    const names = pictures.map(({ name }) => name);
    // A menu that is made anew closes in the user's hand.
    if (names.join() !== [...this.#menu.options].map(({ value }) => value).join()) {
      this.#menu.replaceChildren(...names.map((name) => element("option", { value: name }, name.replaceAll(/[-_]/g, " "))));
    }
    this.#menu.selectedIndex = Math.max(names.indexOf(this.wanted), 0);
    this.#draw();
  }

  #draw() {
    const picture = this.chosen;
    this.#image.hidden = !picture;
    this.#image.classList.toggle("awaited", !picture?.svg);
    part("caption").textContent = !picture ? "These results give no figure." : picture.svg ? picture.caption : "This figure is drawn when the run ends.";
    if (picture?.svg) Object.assign(this.#image, { src: `data:image/svg+xml,${encodeURIComponent(picture.svg)}`, alt: picture.caption });
  }
}
