// Replays one run of a network on a canvas. The data is a result.Trace.

/**
 * @typedef {{id: string, label?: string, x: number, y: number, terminal?: boolean, gateway?: boolean}} Site
 * @typedef {{id: string, from: number, to: number, bend?: number}} Span
 * @typedef {{nodes: Site[], links: Span[] | null, geographic: boolean, width: number, height: number, torus: boolean}} Layout
 * @typedef {{t: number, i: number, s: number}} Change
 * @typedef {object} Trace
 * @property {Layout} layout
 * @property {number} until
 * @property {string} unit
 * @property {string} note
 * @property {Change[] | null} nodes
 * @property {Change[] | null} links
 * @property {Change[] | null} network
 * @property {number[][] | null} frames
 * @typedef {{x: number, y: number}} Point
 * @typedef {{state: Uint8Array, failed: Float64Array}} States Each part's state, and when it last failed.
 */

const UP = 0, DOWN = 1, ABSENT = 2;
const INK = "#1a1a1a", GREY = "#8a8a8a", BLUE = "#0072b2", RED = "#d55e00";
/** How long a failure stays marked, in seconds of playing, so that brief ones are seen. */
const AFTERGLOW = 0.7;

/**
 * Makes an element. Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {Change[] | null} changes
 * @param {number} count How many parts there are.
 * @param {number} time
 * @returns {States}
 */
function statesAt(changes, count, time) {
  const state = new Uint8Array(count), failed = new Float64Array(count).fill(-Infinity);
  for (const change of changes ?? []) {
    if (change.t > time) break;
    state[change.i] = change.s;
    if (change.s === DOWN) failed[change.i] = change.t;
  }
  return { state, failed };
}

/**
 * @param {Trace} trace
 * @param {number} time
 * @returns {Point[]}
 */
function positionsAt({ layout, frames, until }, time) {
  if (!frames) return layout.nodes;
  const at = (time / until) * (frames.length - 1);
  const before = Math.min(Math.floor(at), frames.length - 2), share = at - before;
  /** @type {(i: number, side: number) => number} */
  const between = (i, side) => {
    const a = frames[before][i], b = frames[before + 1][i];
    const wrapped = side > 0 && Math.abs(b - a) > side / 2;
    return wrapped ? (share < 0.5 ? a : b) : a + share * (b - a);
  };
  return layout.nodes.map((_, v) => ({ x: between(2 * v, layout.width), y: between(2 * v + 1, layout.height) }));
}

/**
 * Finds the ground that the nodes ever cover. Stretch is the length of a unit of x in units of y.
 * @param {Trace} trace
 */
function groundOf({ layout, frames }) {
  let left = Infinity, right = -Infinity, bottom = Infinity, top = -Infinity;
  /** @type {(x: number, y: number) => void} */
  const include = (x, y) => {
    [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)];
  };
  for (const site of layout.nodes) include(site.x, site.y);
  for (const { from, to, bend = 0 } of layout.links ?? []) {
    const a = layout.nodes[from], b = layout.nodes[to];
    include((a.x + b.x) / 2 + (a.y - b.y) * bend, (a.y + b.y) / 2 + (b.x - a.x) * bend);
  }
  for (const frame of frames ?? []) for (let i = 0; i < frame.length; i += 2) include(frame[i], frame[i + 1]);
  if (layout.width > 0) {
    include(0, 0);
    include(layout.width, layout.height);
  }
  const y = (bottom + top) / 2, stretch = layout.geographic ? Math.max(Math.cos((y * Math.PI) / 180), 0.1) : 1;
  return { x: (left + right) / 2, y, stretch, width: (right - left) * stretch, height: top - bottom };
}

/**
 * Returns a link's curve; for one that runs over the edge of a torus, a line from each end.
 * @param {Point} a
 * @param {Point} b
 * @param {number} bend
 * @param {Point} [torus] Its size.
 */
function pathOf(a, b, bend, torus) {
  const path = new Path2D();
  const dx = torus ? torus.x * Math.round((b.x - a.x) / torus.x) : 0, dy = torus ? torus.y * Math.round((b.y - a.y) / torus.y) : 0;
  path.moveTo(a.x, a.y);
  if (dx || dy) {
    path.lineTo(b.x - dx, b.y - dy);
    path.moveTo(a.x + dx, a.y + dy);
    path.lineTo(b.x, b.y);
  } else {
    path.quadraticCurveTo((a.x + b.x) / 2 + 2 * bend * (b.y - a.y), (a.y + b.y) / 2 + 2 * bend * (a.x - b.x), b.x, b.y);
  }
  return path;
}

/**
 * Clears a canvas and fits its pixels to its size on the page.
 * @param {HTMLCanvasElement} canvas
 */
function blank(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pixels = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  // Setting the size, even to what it is, makes a new bitmap and lays the page out again.
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) Object.assign(canvas, pixels);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.reset();
  pen.scale(devicePixelRatio, devicePixelRatio);
  return { pen, width, height };
}

/** Draws the network of one trace. */
class Scene {
  /** @param {Trace} trace */
  constructor(trace) {
    this.trace = trace;
    this.sites = trace.layout.nodes;
    this.links = trace.layout.links ?? [];
    this.ground = groundOf(trace);
    this.radius = 0;
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} time
   * @param {number} glow How long a failure stays marked, in the trace's time.
   */
  draw(canvas, time, glow) {
    const { pen, width, height } = blank(canvas), { ground, trace } = this, margin = 44;
    this.radius = Math.min(7, Math.max(1, width / 14 / Math.sqrt(this.sites.length)));
    const zoom = Math.min((width - margin) / (ground.width || 1e-9), (height - margin) / (ground.height || 1e-9));
    /** @type {(p: Point) => Point} */
    const project = (p) => ({ x: width / 2 + (p.x - ground.x) * ground.stretch * zoom, y: height / 2 - (p.y - ground.y) * zoom });
    const corner = project({ x: 0, y: trace.layout.height }), area = { x: trace.layout.width * zoom, y: trace.layout.height * zoom };
    const border = new Path2D();
    border.rect(corner.x, corner.y, area.x, area.y);
    if (trace.layout.width > 0) Object.assign(pen, { strokeStyle: "#dddddd" }).stroke(border);
    const at = positionsAt(trace, time).map(project);
    const nodes = statesAt(trace.nodes, this.sites.length, time), links = statesAt(trace.links, this.links.length, time);
    /** @type {(failed: number) => number} */
    const fading = (failed) => (time - failed < glow ? 1 - (time - failed) / glow : 0);
    // Under a fading radio most pairs are down at any time, and bold marks would hide the rest.
    const crowded = links.state.filter((state) => state === DOWN).length > Math.max(this.sites.length, 10);
    pen.save();
    if (trace.layout.torus) pen.clip(border);
    this.links.forEach((link, i) => {
      const states = [links.state[i], nodes.state[link.from], nodes.state[link.to]];
      if (states.includes(ABSENT)) return;
      const path = pathOf(at[link.from], at[link.to], link.bend ?? 0, trace.layout.torus ? area : undefined);
      if (crowded && states[0] === DOWN) Object.assign(pen, { strokeStyle: `${RED}28`, lineWidth: 0.7 }).stroke(path);
      else this.drawLink(pen, path, states[0], states.includes(DOWN), crowded ? 0 : fading(links.failed[i]));
    });
    pen.restore();
    this.sites.forEach((site, v) => this.drawNode(pen, at[v], site, nodes.state[v], fading(nodes.failed[v])));
    this.drawNames(pen, at, width);
    return { nodes, links };
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Path2D} path
   * @param {number} state
   * @param {boolean} idle Whether an end is down.
   * @param {number} glow From 0 to 1.
   */
  drawLink(pen, path, state, idle, glow) {
    pen.save();
    if (glow > 0) {
      Object.assign(pen, { strokeStyle: RED, globalAlpha: 0.35 * glow, lineWidth: 9, lineCap: "round" }).stroke(path);
      Object.assign(pen, { globalAlpha: 1, lineCap: "butt" });
    }
    pen.strokeStyle = state === DOWN ? RED : idle ? "#dddddd" : GREY;
    pen.lineWidth = state === DOWN ? 3 : Math.max(0.8, this.radius / 4);
    pen.setLineDash(state === DOWN ? [5, 3] : []);
    pen.stroke(path);
    pen.restore();
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Point} at
   * @param {Site} site
   * @param {number} state
   * @param {number} glow From 0 to 1.
   */
  drawNode(pen, { x, y }, site, state, glow) {
    const marked = site.gateway || site.terminal;
    const r = marked || state === DOWN ? Math.max(this.radius, 4.5) : this.radius;
    pen.save();
    if (glow > 0) {
      pen.beginPath();
      pen.arc(x, y, r + 6, 0, 2 * Math.PI);
      Object.assign(pen, { fillStyle: RED, globalAlpha: 0.35 * glow }).fill();
    }
    pen.beginPath();
    if (site.gateway) for (const [dx, dy] of [[0, -1.6], [1.4, 1], [-1.4, 1]]) pen.lineTo(x + dx * r, y + dy * r);
    else if (marked) pen.rect(x - r, y - r, 2 * r, 2 * r);
    else pen.arc(x, y, r, 0, 2 * Math.PI);
    pen.closePath();
    Object.assign(pen, { fillStyle: state === DOWN ? "white" : marked ? INK : BLUE, globalAlpha: state === ABSENT ? 0.15 : 1 }).fill();
    if (state === DOWN) {
      for (const slope of [-0.7, 0.7]) {
        pen.moveTo(x - 0.7 * r, y - slope * r);
        pen.lineTo(x + 0.7 * r, y + slope * r);
      }
      Object.assign(pen, { strokeStyle: RED, lineWidth: 2 }).stroke();
    }
    pen.restore();
  }

  /**
   * Names the nodes of a small network, or else its gateways and terminals, where there is room.
   * @param {CanvasRenderingContext2D} pen
   * @param {Point[]} at
   * @param {number} width
   */
  drawNames(pen, at, width) {
    Object.assign(pen, { font: "12px sans-serif", fillStyle: INK, strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    /** @type {{x: number, y: number, w: number}[]} */
    const taken = [];
    this.sites.forEach((site, v) => {
      if (taken.length > 30 || !(this.sites.length <= 30 || site.gateway || site.terminal)) return;
      const whole = site.label ?? site.id, name = whole.length > 16 ? `${whole.slice(0, 15)}…` : whole;
      const w = pen.measureText(name).width, gap = this.radius + 3;
      const x = at[v].x + gap + w < width ? at[v].x + gap : at[v].x - gap - w, y = at[v].y - gap + 2;
      if (taken.some((t) => x < t.x + t.w && t.x < x + w && Math.abs(t.y - y) < 12)) return;
      taken.push({ x, y, w });
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    });
  }
}

/**
 * Draws when the network is up (high, blue) and down (low, orange).
 * @param {HTMLCanvasElement} canvas
 * @param {Trace} trace
 * @param {number} time
 */
function drawTimeline(canvas, { network, until }, time) {
  const { pen, width, height } = blank(canvas), changes = network ?? [], half = height / 2;
  pen.fillStyle = BLUE;
  pen.fillRect(0, 2, width, half - 2);
  pen.fillStyle = RED;
  changes.forEach((change, i) => {
    if (change.s !== DOWN) return;
    const x = (change.t / until) * width, w = Math.max(1.5, ((changes[i + 1]?.t ?? until) / until) * width - x);
    pen.clearRect(x, 0, w, half);
    pen.fillRect(x, half, w, half - 2);
  });
  pen.fillStyle = INK;
  pen.fillRect((time / until) * (width - 2), 0, 2, height);
}

/** A player for traces, with play, pause, step and scrub. */
export class Replay {
  /** @type {Scene | undefined} */
  #scene;
  /** @type {number[]} The times of all changes, in order. */
  #instants = [];
  #time = 0;
  /** The time that passes in a second of playing at normal speed. */
  #pace = 1;
  /** The pending animation frame; 0 while paused. */
  #frame = 0;

  #stage = element("canvas", { className: "stage", role: "img", ariaLabel: "The network at the time shown" });
  #timeline = element("canvas", { className: "timeline", role: "img", ariaLabel: "When the network is up and when it is down" });
  #scrub = element("input", { className: "scrub", type: "range", min: "0", max: "1", step: "any", ariaLabel: "Time" });
  #play = element("button", { className: "play", type: "button" }, "Play");
  #speed = element("select", { ariaLabel: "Speed" }, ...[0.1, 0.3, 1, 3, 10].map((x) => element("option", { value: `${x}`, selected: x === 1 }, `${x}×`)));
  #status = element("p", { className: "status" });
  #note = element("p", { className: "quiet" });

  /** @param {HTMLElement} root The element to fill. */
  constructor(root) {
    const back = element("button", { type: "button", ariaLabel: "Previous change", onclick: () => this.#step(-1) }, "‹ Step");
    const on = element("button", { className: "step", type: "button", ariaLabel: "Next change", onclick: () => this.#step(1) }, "Step ›");
    this.#play.onclick = () => (this.#frame ? this.pause() : this.play());
    this.#scrub.oninput = () => this.#seek(this.#scrub.valueAsNumber);
    this.#timeline.onclick = (event) => this.#seek(event.offsetX / this.#timeline.clientWidth);
    const controls = element("div", { className: "controls" }, this.#play, back, on, this.#speed);
    root.replaceChildren(this.#stage, this.#status, this.#timeline, this.#scrub, controls, this.#note);
    new ResizeObserver(() => this.#draw()).observe(root);
  }

  /**
   * Shows a trace from its start, and goes on playing if the last one was.
   * @param {Trace} trace
   */
  load(trace) {
    this.#scene = new Scene(trace);
    const changes = [...(trace.nodes ?? []), ...(trace.links ?? []), ...(trace.network ?? [])];
    this.#instants = [...new Set(changes.map((change) => change.t))].sort((a, b) => a - b);
    this.#pace = trace.until / Math.min(Math.max(this.#instants.length / 4, 10), 45);
    this.#time = 0;
    const { width, height } = this.#scene.ground;
    this.#stage.style.aspectRatio = `${Math.min(Math.max(width / height || 2, 1.2), 2.2)}`;
    this.#note.textContent = [
      "Failed links are dashed orange, and failed nodes crossed.",
      "An orange halo marks a part that failed a moment ago, even if it is repaired by now.",
      trace.layout.nodes.some((site) => site.gateway) ? "Gateways are triangles." : "",
      trace.layout.nodes.some((site) => site.terminal) ? "Terminals are squares." : "",
      trace.nodes?.some((change) => change.s === ABSENT) ? "Faint nodes are candidates, not yet added." : "",
      "The strip is blue while the network is up, and orange while it is down.",
      trace.note,
    ].join(" ");
    this.#draw();
  }

  play() {
    const until = this.#scene?.trace.until ?? 0;
    if (this.#time >= until) this.#time = 0;
    let last = performance.now();
    const advance = () => {
      const now = performance.now(), end = this.#scene?.trace.until ?? 0;
      const seconds = Math.min(now - last, 200) / 1000; // a hidden tab gets no frames, and must not leap on return
      this.#time = Math.min(this.#time + seconds * this.#pace * Number(this.#speed.value), end);
      last = now;
      this.#frame = requestAnimationFrame(advance);
      if (this.#time < end) this.#draw();
      else this.pause();
    };
    cancelAnimationFrame(this.#frame);
    this.#play.textContent = "Pause";
    advance();
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#play.textContent = "Play";
    this.#draw();
  }

  /** @param {number} share Of the trace's length. */
  #seek(share) {
    this.#time = Math.min(Math.max(share, 0), 1) * (this.#scene?.trace.until ?? 0);
    this.pause();
  }

  /** @param {number} direction 1 or −1. */
  #step(direction) {
    const next = this.#instants.find((t) => t > this.#time) ?? this.#scene?.trace.until ?? 0;
    this.#time = direction > 0 ? next : (this.#instants.findLast((t) => t < this.#time) ?? 0);
    this.pause();
  }

  #draw() {
    if (!this.#scene) return;
    const { trace } = this.#scene, time = this.#time;
    const glow = this.#frame ? AFTERGLOW * this.#pace * Number(this.#speed.value) : 0;
    const { nodes, links } = this.#scene.draw(this.#stage, time, glow);
    drawTimeline(this.#timeline, trace, time);
    this.#scrub.valueAsNumber = time / trace.until;

    const down = [...this.#scene.sites.filter((_, v) => nodes.state[v] === DOWN), ...this.#scene.links.filter((_, i) => links.state[i] === DOWN)];
    const names = down.slice(0, 3).map((part) => part.id).join(", ") + (down.length > 3 ? ` and ${down.length - 3} more` : "");
    const up = statesAt(trace.network, 1, time).state[0] === UP;
    const decimals = Math.min(Math.max(3 - Math.floor(Math.log10(trace.until)), 0), 20);
    const when = trace.unit
      ? `at ${time.toFixed(decimals)} of ${trace.until.toFixed(decimals)} ${trace.unit}`
      : `in observation ${Math.min(Math.floor(time) + 1, trace.until)} of ${trace.until}`;
    const state = up ? "up" : "down";
    this.#status.replaceChildren(element("b", { className: state }, state), ` ${when}${names ? `; failed: ${names}` : ""}`);
  }
}
