// One run's stepper: where it stands, its controls, and drawing the frame that it is at.

import { element, find, grouped } from "./dom.js";
import { Graph } from "./graph.js";
import { showCounts, showStack, showTerm } from "./panels.js";
import { Timeline, countWhile } from "./timeline.js";

/** @import { Frame, Records, Run } from "./records.js" */
/** @import { Sources } from "./source.js" */

const MILLISECONDS_A_STEP = 900;
/** @type {Record<string, string>} */
const STRATEGY_NAMES = { lazy: "Lazy", eager: "Eager", name: "By name" };
/** @type {Partial<Record<Frame["kind"], string>>} */
const BADGES = { start: "▸", answer: "✓", stop: "!" };

export class Stepper {
  /**
   * @param {HTMLElement} root A copy of the template.
   * @param {Run} run
   * @param {Records["rules"]} rules
   * @param {Sources} sources
   * @param {() => void} onMove
   */
  constructor(root, run, rules, sources, onMove) {
    this.root = root;
    this.strategy = run.about.strategy;
    this.isCutShort = run.about.outcome !== "ok";
    this.frames = run.frames;
    this.rules = rules;
    this.sources = sources;
    this.onMove = onMove;
    this.timeline = new Timeline(run);
    this.graph = new Graph(this.part(".graph .body"), this.part(".graph .caption"));
    this.slider = find(root, ".slider", HTMLInputElement);
    this.sought = find(root, ".sought", HTMLSelectElement);
    this.bookkeeping = find(root, "input.bookkeeping", HTMLInputElement);
    this.prelude = find(root, "input.prelude", HTMLInputElement);
    this.fit = find(root, "input.fit", HTMLInputElement);
    this.index = 0;
    /** @type {number[]} The frames that Back and Step stop at. */
    this.stops = [];
    /** @type {number | undefined} */
    this.timer = undefined;

    this.part(".strategy").textContent = STRATEGY_NAMES[this.strategy];
    root.setAttribute("aria-label", `${STRATEGY_NAMES[this.strategy]} stepper`);
    this.part(".note").textContent = run.about.note;
    this.part(".note").hidden = !run.about.note;
    // A run that is all bookkeeping would otherwise have nothing to show.
    this.bookkeeping.checked = !this.frames.some((frame) => frame.kind === "work");
    this.prelude.checked = !run.about.skipsPrelude;
    this.part(".prelude-option").hidden = !this.frames.some((frame) => frame.inPrelude);
    this.listUses();
    this.chooseStops();
    this.listen();
  }

  /** @param {string} selector */
  part(selector) {
    return find(this.root, selector, HTMLElement);
  }

  listUses() {
    const used = new Set(this.frames.map((frame) => frame.rule));
    const rules = this.rules.filter((rule) => used.has(rule.name));
    const definitions = [...new Set(this.frames.flatMap((frame) => frame.definition ?? []))].sort();
    const groups = {
      Definitions: definitions.map((name) => new Option(name, `definition ${name}`)),
      Rules: rules.map(({ name, summary }) => new Option(`${name}: ${summary}`, `rule ${name}`)),
    };
    for (const [label, options] of Object.entries(groups)) {
      if (options.length) this.sought.append(Object.assign(element("optgroup", "", ...options), { label }));
    }
  }

  chooseStops() {
    /** @param {Frame} frame */
    const isShown = (frame) =>
      (this.bookkeeping.checked || frame.kind !== "bookkeeping") && (this.prelude.checked || !frame.inPrelude);
    this.stops = this.frames.flatMap((frame, index) => (isShown(frame) ? [index] : []));
    this.slider.max = String(this.stops.length - 1);
  }

  listen() {
    const buttons = {
      ".first": "Home",
      ".back": "ArrowLeft",
      ".forward": "ArrowRight",
      ".last": "End",
      ".play": " ",
      ".previous-use": "p",
      ".next-use": "n",
    };
    for (const [selector, key] of Object.entries(buttons)) {
      this.part(selector).addEventListener("click", () => this.press(key));
    }
    this.slider.addEventListener("input", () => {
      this.pause();
      this.go(this.stops[this.slider.valueAsNumber]);
    });
    for (const option of [this.bookkeeping, this.prelude, this.fit]) {
      option.addEventListener("change", () => {
        this.graph.fits = this.fit.checked;
        this.chooseStops();
        this.draw();
      });
    }
    new ResizeObserver(() => this.draw()).observe(this.root);
  }

  /**
   * Does what a key, or the button for it, stands for.
   * @param {string} key
   * @returns {boolean} Whether it stands for anything.
   */
  press(key) {
    /** @type {Record<string, (() => void) | undefined>} */
    const moves = {
      ArrowLeft: () => this.go(this.stops[this.stopsBefore(this.index) - 1]),
      ArrowRight: () => this.forward(),
      Home: () => this.go(0),
      End: () => this.go(this.frames.length - 1),
      p: () => this.seek(-1),
      n: () => this.seek(1),
    };
    /** @type {Record<string, (() => void) | undefined>} */
    const switches = {
      " ": () => (this.timer === undefined ? this.play() : this.pause()),
      b: () => this.bookkeeping.click(),
      f: () => this.fit.click(),
    };
    if (moves[key]) this.pause();
    const action = moves[key] ?? switches[key];
    action?.();
    return action !== undefined;
  }

  /** @param {number} index */
  stopsBefore(index) {
    return countWhile(this.stops, (stop) => stop < index);
  }

  forward() {
    this.go(this.stops[this.stopsBefore(this.index + 1)]);
  }

  /**
   * Goes to the nearest use of the chosen rule, or call of the chosen definition.
   * @param {1 | -1} direction
   */
  seek(direction) {
    /** @param {Frame} frame */
    const isInside = (frame) => `definition ${frame.definition}` === this.sought.value;
    /** @param {Frame} frame */
    const isCall = (frame) => isInside(frame) && frame.rule === "G" && frame.kind === "work";
    /** @param {Frame} frame */
    const isRule = (frame) => `rule ${frame.rule}` === this.sought.value && frame.kind !== "selection";
    // A definition of data is never called.
    const isUse = this.frames.some(isCall) ? isCall : this.frames.some(isInside) ? isInside : isRule;
    let index = this.index + direction;
    while (this.frames[index] && !isUse(this.frames[index])) index += direction;
    if (this.frames[index]) return this.go(index);
    this.draw();
    this.part(".position").append(` · no ${direction > 0 ? "later" : "earlier"} use`);
  }

  play() {
    if (this.index === this.frames.length - 1) this.go(0);
    this.timer = window.setInterval(() => {
      this.forward();
      if (this.index === this.frames.length - 1) this.pause();
    }, MILLISECONDS_A_STEP);
    this.part(".play").textContent = "Pause";
  }

  pause() {
    window.clearInterval(this.timer);
    this.timer = undefined;
    this.part(".play").textContent = "Play";
  }

  /** @param {number | undefined} index Nothing, past either end. */
  go(index) {
    if (index === undefined) return;
    this.index = index;
    this.draw();
    this.onMove();
  }

  draw() {
    const { index, timeline } = this;
    const frame = this.frames[index];
    const isStep = frame.kind === "work" || frame.kind === "bookkeeping";
    const last = this.frames[this.frames.length - 1].step;
    const total = `${grouped(last)}${this.isCutShort ? " (cut short)" : ""}`;
    const position = `${isStep || frame.step === 0 ? "step" : "after step"} ${grouped(frame.step)} of ${total}`;
    this.root.dataset.kind = frame.kind;
    this.part(".rule").textContent = frame.rule ?? BADGES[frame.kind] ?? "";
    this.part(".title").textContent = frame.title;
    this.part(".position").textContent = position;
    this.part(".why").textContent = frame.why;
    this.slider.valueAsNumber = this.stopsBefore(index + 1) - 1;
    this.slider.setAttribute("aria-valuetext", `${position}: ${frame.title}`);
    this.part(".back").ariaDisabled = this.part(".first").ariaDisabled = String(index === 0);
    this.part(".forward").ariaDisabled = this.part(".last").ariaDisabled = String(index === this.frames.length - 1);

    this.part(".after h3").textContent = frame.before ? "After" : "The expression";
    this.part(".before").hidden = !frame.before;
    if (frame.before) showTerm(this.part(".before .body"), timeline.linesOf(frame.before));
    showTerm(this.part(".after .body"), timeline.linesOf(frame.after));
    this.sources.show(this.part(".source .body"), frame);
    showStack(this.part(".stack .body"), timeline, index);
    showCounts(this.part(".counts .body"), this.rules, frame);
    const output = this.part(".output .body");
    output.textContent = timeline.outputAt(index);
    output.scrollTop = output.scrollHeight;
    this.graph.show(timeline, index);
  }
}
