// Starts the replay of a report. The report holds this after replay.js, without the import.
import { Replay } from "./replay.js";

const player = document.getElementById("replay"), recorded = document.getElementById("trace");
if (player && recorded) new Replay(player).load(JSON.parse(recorded.textContent));
