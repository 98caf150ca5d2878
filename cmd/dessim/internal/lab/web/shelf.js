// Finds the lecturer's lessons in the folder "lessons". Not every web server lists a folder, so there are three ways.
import { base64 } from "./link.js";

/** @typedef {{name: string, data: string}} File It mirrors the Go type. */

const FOLDER = new URL("lessons/", location.href);
/** Numbered files are sought this many at a time, until none of them is there. */
const BATCH = 20;

/**
 * Returns what the server has at a path within the folder, if anything.
 * @param {string} path
 */
async function get(path) {
  // A redirection, as to a login page, may lead elsewhere. The page's policy then refuses it.
  const response = await fetch(new URL(path, FOLDER), { cache: "no-cache" }).catch(() => undefined);
  return response?.ok ? response : undefined;
}

/** Returns the names of the TOML files in the server's own listing of the folder, or else undefined. */
async function listed() {
  const page = (await (await get(""))?.text()) ?? "";
  const links = [...new DOMParser().parseFromString(page, "text/html").links].map((link) => link.getAttribute("href") ?? "");
  const names = links.flatMap((href) => {
    try {
      return [decodeURIComponent(new URL(href, FOLDER).pathname.split("/").at(-1) ?? "")];
    } catch {
      return [];
    }
  });
  const lessons = names.filter((name) => /^[^.].*\.toml$/i.test(name));
  // The folder comes with a README, which tells an empty listing from some other page.
  return lessons.length > 0 || names.includes("README.txt") ? lessons : undefined;
}

/**
 * @param {string[]} names
 * @returns {Promise<File[]>} Those that exist.
 */
async function read(names) {
  const files = await Promise.all([...new Set(names)].map(async (name) => {
    const response = await get(encodeURIComponent(name));
    const bytes = response && new Uint8Array(await response.arrayBuffer());
    // Some servers answer every address with a page of their own. No TOML starts as that does.
    if (!bytes || new TextDecoder().decode(bytes.subarray(0, 200)).trimStart().startsWith("<")) return [];
    return [{ name: name.slice(0, -".toml".length), data: base64(bytes) }];
  }));
  return files.flat();
}

/**
 * Returns the files that the server lists. If it lists none, it returns 1.toml, 2.toml and so on, and the named lesson.
 * @param {string} named What the address asks for.
 */
export async function lecturersFiles(named) {
  const names = await listed();
  if (names) return read(names);
  const files = await read(/^[^/.][^/]*$/.test(named) ? [`${named}.toml`] : []);
  for (let first = 1; first < 1000; first += BATCH) {
    const batch = await read(Array.from({ length: BATCH }, (_, i) => `${first + i}.toml`));
    if (batch.length === 0) break;
    files.push(...batch);
  }
  return files;
}
