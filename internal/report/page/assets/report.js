// Starts a report. The report holds this after the other files, without the imports.
import { NetworkMap } from "./map.js";
import { Replay } from "./replay.js";

const player = document.getElementById("replay"), recorded = document.getElementById("trace");
if (player && recorded) new Replay(player).load(JSON.parse(recorded.textContent));

const mapped = document.getElementById("map"), described = document.getElementById("atlas");
if (mapped && described) new NetworkMap(mapped, JSON.parse(described.textContent));

// Not every browser lets a style sheet unfold what is folded.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details")].filter((fold) => !fold.open);
  for (const fold of folded) fold.open = true;
  addEventListener("afterprint", () => folded.forEach((fold) => (fold.open = false)), { once: true });
});
