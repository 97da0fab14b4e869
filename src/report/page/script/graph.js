// The cells as boxes and arrows. A cell keeps its element from step to step, and slides if it moves.

import { clipped, drawing, grouped, setAttributes, setText } from "./dom.js";
import { BOX_HEIGHT, INSET, MARGIN, place, portOf, topOf } from "./layout.js";

/** @import { Box } from "./layout.js" */
/** @import { Cell } from "./records.js" */
/** @import { Timeline } from "./timeline.js" */

/**
 * @typedef {object} Picture
 * @property {Box[]} boxes
 * @property {Map<Box, Cell>} cells
 * @property {Set<string | null | undefined>} active The labels of the cells in progress.
 * @property {Map<string | undefined, string | undefined>} names For each label, what the term calls it.
 * @property {string | null | undefined} current
 */

const NEARBY = 200;
const MOST_BOXES = 400;
/** With more boxes than this, sliding them would make a step slow. */
const MOST_SLIDING = 60;
/** A drawing that scrolls grows by this much at a time, since each change of size lays it all out. */
const GROWTH = 400;
/** So many waiting cells are drawn, however far they are from the answer. */
const FRAMES_DRAWN = 12;
const WIDEST_TEXT = 28;
const CHARACTER_WIDTH = 7.3;
const PADDING = 8;
/** Smaller than this, the text is hard to read, so the panel scrolls. */
const LEAST_SCALE = 0.8;
const GREATEST_SCALE = 1.15;

/**
 * The cells nearest to the roots.
 * @param {string[]} roots
 * @param {(label: string) => Cell | undefined} cellAt
 */
function gather(roots, cellAt) {
  /** @type {Map<string, Box>} */
  const boxes = new Map();
  /** @param {string} label */
  const boxFor = (label) => {
    const box = boxes.get(label) ?? { label, width: 0, links: [], lane: new Map(), row: 0, x: 0, y: 0 };
    boxes.set(label, box);
    return box;
  };
  const rootBoxes = roots.map(boxFor);
  /** @type {Map<Box, Cell>} */
  const cells = new Map();
  for (const box of boxes.values()) {
    const cell = boxes.size < MOST_BOXES ? cellAt(box.label) : undefined;
    if (cell) cells.set(box, cell);
    box.links = (cell?.links ?? []).map(([name, to]) => ({ name, to: boxFor(to), closesCycle: false }));
    box.width = Math.round([...captionOf(box, cell).join(" ")].length * CHARACTER_WIDTH) + 2 * PADDING;
  }
  return { boxes, rootBoxes, cells };
}

/**
 * @param {Box} box
 * @param {Cell | undefined} cell
 */
function captionOf(box, cell) {
  return [`${clipped(box.label, WIDEST_TEXT)}:`, clipped(cell?.brief ?? "…", WIDEST_TEXT)];
}

/**
 * The curve of a box's arrow, with a head at its end, and the place for its name.
 * @param {Box} from
 * @param {number} port
 */
function arrow(from, port) {
  const { to, closesCycle } = from.links[port];
  const [x, y] = [portOf(from, port), from.y + BOX_HEIGHT];
  const tail = `M${x} ${y}`;
  if (closesCycle) {
    const [endX, endY] = [to.x + to.width + 2, to.y + BOX_HEIGHT / 2];
    const side = Math.max(endX, from.x + from.width) + MARGIN + 6;
    const outward = `C${x} ${y + 22} ${side} ${y + 26} ${side} ${(y + endY) / 2 + 6}`;
    const curve = `${outward}S${endX + 18} ${endY} ${endX} ${endY}`;
    return { path: `${tail}${curve}m6 -4l-6 4l6 4`, x, y };
  }
  let [path, lastX, lastY] = [tail, x, y];
  /**
   * @param {number} nextX
   * @param {number} nextY
   * @param {number} length Of the straight part that follows.
   */
  const bendTo = (nextX, nextY, length) => {
    const middle = (lastY + nextY) / 2;
    path += `C${lastX} ${middle} ${nextX} ${middle} ${nextX} ${nextY}v${length}`;
    [lastX, lastY] = [nextX, nextY + length];
  };
  for (let row = from.row + 1; row < to.row && to.lane.size > 0; row++) {
    const lane = to.lane.get(row);
    if (lane !== undefined) bendTo(lane, topOf(row) - 4, BOX_HEIGHT + 4);
  }
  bendTo(Math.min(Math.max(lastX, to.x + INSET), to.x + to.width - INSET), to.y - 7, 5);
  return { path: `${path}m-3.5 -5l3.5 5l3.5 -5`, x, y };
}

export class Graph {
  /**
   * @param {HTMLElement} panel
   * @param {HTMLElement} caption
   */
  constructor(panel, caption) {
    this.panel = panel;
    this.caption = caption;
    this.arrows = drawing("g", {});
    this.boxes = drawing("g", {});
    this.svg = drawing("svg", { role: "img" }, this.arrows, this.boxes);
    /** @type {Map<string, SVGElement>} */
    this.drawn = new Map();
    /** @type {Picture | undefined} */
    this.picture = undefined;
    this.scale = 1;
    this.fits = false;
    /** What the caption says when the pointer is on no cell. */
    this.usualCaption = "";
    panel.append(this.svg);
    panel.addEventListener("scroll", () => this.paint());
    panel.addEventListener("pointerover", ({ target }) => {
      const title = target instanceof Element && target.closest(".cell")?.querySelector("title");
      caption.textContent = title ? title.textContent : this.usualCaption;
    });
    panel.addEventListener("pointerleave", () => (caption.textContent = this.usualCaption));
  }

  /**
   * @param {Timeline} timeline
   * @param {number} index
   */
  show(timeline, index) {
    const frame = timeline.frames[index];
    const waiting = timeline.waiting(index, MOST_BOXES);
    const work = [...waiting.slice(0, FRAMES_DRAWN).reverse(), ...(frame.cell ? [frame.cell] : [])];
    const { boxes, rootBoxes, cells } = gather([...frame.answer, ...work], (label) => timeline.cell(label, index));
    const size = place(rootBoxes);
    this.svg.classList.toggle("slides", boxes.size <= MOST_SLIDING);
    const active = new Set([...waiting, frame.cell]);
    const names = new Map(timeline.linesOf(frame.after).map((line) => [line[4]?.[1], line[4]?.[0]]));

    const current = frame.cell ? timeline.cell(frame.cell, index) : undefined;
    const count = boxes.size < MOST_BOXES ? `${grouped(boxes.size)} in use` : `the nearest ${MOST_BOXES}`;
    this.usualCaption = current ? `${current.label}: ${current.text}` : `Cells: ${count}`;
    this.caption.textContent = this.usualCaption;
    this.caption.classList.toggle("current", current !== undefined);
    this.svg.setAttribute("aria-label", `Cells: ${count}. ${this.usualCaption}`);
    this.picture = { boxes: [...boxes.values()], cells, active, names, current: frame.cell };
    this.frame(size, boxes.get(frame.cell ?? "") ?? rootBoxes[0]);
    this.paint();
  }

  /** Draws what is in or near the panel's view. The rest is drawn when it is scrolled to. */
  paint() {
    if (!this.picture) return;
    const { panel, scale } = this;
    const { boxes, cells, active, names, current } = this.picture;
    const [left, top] = [panel.scrollLeft / scale - NEARBY, panel.scrollTop / scale - NEARBY];
    const right = left + panel.clientWidth / scale + 2 * NEARBY;
    const bottom = top + panel.clientHeight / scale + 2 * NEARBY;
    /** @param {Box[]} spanned */
    const isNear = (...spanned) =>
      spanned.some((box) => box.x < right) &&
      spanned.some((box) => box.y < bottom) &&
      spanned.some((box) => Math.max(box.x + box.width, ...box.lane.values()) > left) &&
      spanned.some((box) => box.y > top);
    /** @type {Map<string, SVGElement>} */
    const drawn = new Map();
    for (const box of boxes) {
      const cell = cells.get(box);
      const state = cell?.state === "suspended" && active.has(box.label) ? "in-progress" : cell?.state;
      const classes = `cell ${state ?? "distant"} ${box.label === current ? "current" : ""}`;
      if (isNear(box)) drawn.set(box.label, this.drawBox(box, cell, classes, names.get(box.label)));
      box.links.forEach(({ name, to, closesCycle }, port) => {
        if (!isNear(box, to)) return;
        const kind = closesCycle ? "cycle" : active.has(box.label) && active.has(to.label) ? "demand" : "";
        // A variable's name is left off an arrow to the cell that bears it.
        const isPlain = [names.get(to.label), to.label.toLowerCase()].includes(name);
        drawn.set(`${box.label} ${port} ${to.label}`, this.drawArrow(box, port, kind, isPlain ? "" : name));
      });
    }
    for (const [key, old] of this.drawn) if (!drawn.has(key)) old.remove();
    this.drawn = drawn;
  }

  /**
   * @param {Box} box
   * @param {Cell | undefined} cell
   * @param {string} classes
   * @param {string} name What the term calls it.
   */
  drawBox(box, cell, classes, name = "") {
    const group = this.drawn.get(box.label) ?? this.boxes.appendChild(drawing("g", { "data-label": box.label }));
    const [label, brief] = captionOf(box, cell);
    const title = cell ? `${box.label}: ${cell.text}` : `${box.label} is too far away to be shown`;
    setAttributes(group, { class: classes, style: `transform: translate(${box.x}px, ${box.y}px)` });
    if (group.firstChild?.textContent !== title) {
      const { width } = box;
      const text = { x: PADDING, y: BOX_HEIGHT / 2 + 4, textLength: width - 2 * PADDING };
      group.replaceChildren(
        drawing("title", {}, title),
        drawing("rect", { class: "halo", x: -4, y: -4, width: width + 8, height: BOX_HEIGHT + 8 }),
        drawing("rect", { class: "box", width, height: BOX_HEIGHT, rx: cell?.state === "evaluated" ? 13 : 2 }),
        drawing("text", text, drawing("tspan", { class: "label" }, label), ` ${brief}`),
        drawing("text", { class: "name", x: INSET + 8, y: -5 }),
      );
    }
    setText(group.children[4], name.toUpperCase() === box.label ? "" : name);
    return group;
  }

  /**
   * @param {Box} from
   * @param {number} port
   * @param {string} kind
   * @param {string} name
   */
  drawArrow(from, port, kind, name) {
    const { to } = from.links[port];
    const { path, x, y } = arrow(from, port);
    const group =
      this.drawn.get(`${from.label} ${port} ${to.label}`) ??
      this.arrows.appendChild(drawing("g", {}, drawing("path", {}), drawing("text", {})));
    const [line, text] = group.children;
    setAttributes(group, { class: `arrow ${kind}` });
    setAttributes(line, { d: path });
    setAttributes(text, { x: kind === "cycle" ? x - 4 : x + 4, y: y + 14 });
    setText(text, clipped(name, 8));
    return group;
  }

  /**
   * Scales the drawing to the panel, and scrolls only if the work would be out of sight.
   * @param {{width: number, height: number}} size
   * @param {Box} work
   */
  frame({ width, height }, work) {
    const { panel } = this;
    const whole = Math.min((panel.offsetWidth - 2) / width, (panel.offsetHeight - 2) / height, GREATEST_SCALE);
    // Few scales are used, so that most steps leave the scale alone.
    const steady = [GREATEST_SCALE, 1, 0.9].find((scale) => scale <= whole) ?? LEAST_SCALE;
    const scale = this.fits ? whole : steady;
    this.scale = scale;
    /**
     * @param {number} length
     * @param {number} room
     */
    const padded = (length, room) => (length * scale <= room ? length : Math.ceil(length / GROWTH) * GROWTH);
    const [across, down] = [padded(width, panel.offsetWidth), padded(height, panel.offsetHeight)];
    setAttributes(this.svg, { viewBox: `0 0 ${across} ${down}`, width: across * scale, height: down * scale });
    const [left, top] = [work.x * scale - panel.scrollLeft, work.y * scale - panel.scrollTop];
    if (left < 0 || left + work.width * scale > panel.clientWidth) {
      panel.scrollLeft += left - (panel.clientWidth - work.width * scale) / 2;
    }
    if (top < 0 || top + 3 * BOX_HEIGHT > panel.clientHeight) panel.scrollTop += top - panel.clientHeight / 2;
  }
}
