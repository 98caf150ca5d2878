// Hands the user a file.
import { element } from "./element.js";

/**
 * Makes a file's name, without its extension, of a title.
 * @param {string} title
 */
export const fileName = (title) => title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60) ?? "scenario";

/**
 * @param {string} name
 * @param {string} content
 */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
