// Passes what the engine says of a run to the parts of the page that show it.
import { ChainPlayer } from "./chain.js";
import { Figures } from "./figures.js";
import { button, part } from "./find.js";
import { sayFault, sayResults, sayRunning } from "./headline.js";
import { showMisses } from "./misses.js";
import { Readings } from "./readings.js";
import { Replay } from "./replay.js";
import { showSheet } from "./sheet.js";
import { WhatIf } from "./whatif.js";

/** @import {Message} from "./protocol.js" */

export class Results {
  figures = new Figures();
  /** Of the last whole or partial results. */
  csv = "";
  #readings = new Readings();
  #replay = new Replay(part("replay"));
  #whatIf = new WhatIf(part("what-if"), this.#replay);
  #chain = new ChainPlayer(part("chain"));
  /** Whether the next replay or chain starts by itself. */
  #autoplay = false;
  /** Which pictures the run under way has sent. */
  #sent = { trace: false, chain: false };

  /** Starts afresh, for another lesson. */
  forget() {
    this.figures.wanted = "";
    this.#readings.forget();
    this.#replay.pause();
    this.#autoplay = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    part("rows").scrollTop = 0;
    document.body.classList.add("stale", "foreign");
  }

  /** Says that what is shown is no longer of the scenario in the editor. */
  expire() {
    sayRunning();
    button("save-figure").disabled = button("save-csv").disabled = true;
  }

  /**
   * @param {Message} message
   * @param {string} scenario The one that was run.
   * @param {boolean} current Whether it is still the editor's. Only then may its results be called final, or saved.
   */
  show({ lesson, trace, chain, snapshot, fault }, scenario, current) {
    if (lesson) {
      this.#readings.readAt = lesson.read_at;
      this.#sent = { trace: false, chain: false };
    }
    if (chain) {
      this.#sent.chain = true;
      this.#chain.load(chain);
    }
    if (trace) {
      this.#sent.trace = true;
      part("network").hidden = false;
      this.#whatIf.scenario = scenario;
      this.#replay.load(trace);
    }
    if (fault && current) {
      document.body.classList.add("stale");
      sayFault(fault);
    }
    if (!snapshot) return;
    this.#settlePictures();
    document.body.classList.remove("stale", "foreign");
    const final = snapshot.final && current, whole = final && !snapshot.partial;
    this.figures.show(snapshot.pictures ?? []);
    this.#readings.show(snapshot.readings, scenario, whole);
    showMisses(snapshot.misses, scenario, whole);
    showSheet(snapshot.sheet, final);
    sayResults({ ...snapshot, final });
    this.csv = snapshot.csv;
    button("save-csv").disabled = !final;
    button("save-figure").disabled = !final || !this.figures.chosen;
  }

  /** Pictures come before the first snapshot, so any that has not come is another scenario's. */
  #settlePictures() {
    part("network").hidden = !this.#sent.trace;
    if (!this.#sent.chain) this.#chain.load(undefined);
    if (this.#autoplay && this.#sent.chain) this.#chain.play();
    else if (this.#autoplay && this.#sent.trace && this.#replay.scene?.trace.until) this.#replay.play();
    this.#autoplay = false;
  }
}
