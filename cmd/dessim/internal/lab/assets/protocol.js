// What the page and the engine say to each other. The types mirror the Go types of the same names.

/**
 * @typedef {{name: string, title: string, text: string[], question: string, answer: string, read_at?: number, scenario: string}} Lesson
 * @typedef {{scenario: string, figure: string}} Request
 * @typedef {{name: string, caption: string, svg: string}} Picture
 * @typedef {{name: string, case: string, axis: string, at: number | null, calculated: string, simulated: string}} Reading
 * @typedef {{missed: number, of: number}} Misses
 * @typedef {{cells?: string[], text?: string, verdict?: string}} Line
 * @typedef {{warnings: string[] | null, coverage: string[] | null, header: string[], lines: Line[] | null, footnotes: string[] | null, remarks: string[] | null, checks: string[] | null, summary: string}} Sheet
 * @typedef {{done: number, final: boolean, pictures: Picture[] | null, readings: Reading[], misses?: Misses, sheet: Sheet, worst: string, partial?: string, csv: string}} Snapshot
 * @typedef {{message: string, line: number, passing?: boolean}} Fault
 * @typedef {{name: string, up: boolean, depth: number}} State
 * @typedef {{from: number, to: number, rate: string}} Transition
 * @typedef {{states: State[] | null, transitions: Transition[] | null, times: number[] | null, unit: string, probabilities: number[][] | null, note: string}} Chain
 * @typedef {{snapshot?: Snapshot, trace?: import("./trace.js").Trace, chain?: Chain, fault?: Fault, lesson?: Lesson}} Message
 * @typedef {{nodes: number[] | null, links: number[] | null}} Parts
 * @typedef {{scenario: string, time: number, failed: Parts}} WhatIf
 * @typedef {{up: boolean, cut_off: number[] | null, spares: Parts, note?: string, fault?: Fault}} Outcome
 *
 * @typedef {object} Engine Each lab has an engine.js that exports one. What fails does so with an Error for the user to read.
 * @property {(named: string, tell: (progress: string) => void) => Promise<Lesson[]>} lessons Named is the one that the address asks for.
 * @property {(request: Request, signal: AbortSignal, receive: (message: Message) => void) => Promise<void>} run
 * @property {(question: WhatIf) => Promise<Outcome>} suppose
 */

/** @param {unknown} error */
export const wordsOf = (error) => (error instanceof Error ? error.message : String(error));
