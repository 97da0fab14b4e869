// The cells as boxes and arrows. A cell keeps its element from step to step, and slides if it moves.

import { clipped, drawing, grouped, setAttributes } from "./dom.js";
import { BOX_HEIGHT, INSET, MARGIN, place, portOf, topOf } from "./layout.js";

/** @import { Box } from "./layout.js" */
/** @import { Cell } from "./records.js" */
/** @import { Timeline } from "./timeline.js" */

const MOST_BOXES = 400;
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
    box.width = [...captionOf(box, cell).join(" ")].length * CHARACTER_WIDTH + 2 * PADDING;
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
    this.fits = false;
    /** What the caption says when the pointer is on no cell. */
    this.usualCaption = "";
    panel.append(this.svg);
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
    const active = new Set([...waiting, frame.cell]);
    const names = new Map(timeline.linesOf(frame.after).map((line) => [line[4]?.[1], line[4]?.[0]]));

    /** @type {Map<string, SVGElement>} */
    const drawn = new Map();
    for (const box of boxes.values()) {
      const cell = cells.get(box);
      const state = cell?.state === "suspended" && active.has(box.label) ? "in-progress" : cell?.state;
      const isCurrent = box.label === frame.cell;
      const classes = ["cell", state ?? "distant", isCurrent ? "current" : ""];
      drawn.set(box.label, this.drawBox(box, cell, classes.join(" "), names.get(box.label)));
      box.links.forEach((link, port) => {
        const onPath = active.has(box.label) && active.has(link.to.label);
        const kind = link.closesCycle ? "cycle" : onPath ? "demand" : "";
        // A variable's name is left off an arrow to the cell that bears it.
        const isPlain = [names.get(link.to.label), link.to.label.toLowerCase()].includes(link.name);
        drawn.set(`${box.label} ${port} ${link.to.label}`, this.drawArrow(box, port, kind, isPlain ? "" : link.name));
      });
    }
    for (const [key, old] of this.drawn) if (!drawn.has(key)) old.remove();
    this.drawn = drawn;

    const current = frame.cell ? timeline.cell(frame.cell, index) : undefined;
    const count = boxes.size < MOST_BOXES ? `${grouped(boxes.size)} in use` : `the nearest ${MOST_BOXES}`;
    this.usualCaption = current ? `${current.label}: ${current.text}` : `Cells: ${count}`;
    this.caption.textContent = this.usualCaption;
    this.caption.classList.toggle("current", current !== undefined);
    this.svg.setAttribute("aria-label", `Cells: ${count}. ${this.usualCaption}`);
    this.frame(size, boxes.get(frame.cell ?? "") ?? rootBoxes[0]);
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
    group.setAttribute("class", classes);
    group.style.transform = `translate(${box.x}px, ${box.y}px)`;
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
    group.children[4].textContent = name.toUpperCase() === box.label ? "" : name;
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
    group.setAttribute("class", `arrow ${kind}`);
    line.setAttribute("d", path);
    setAttributes(text, { x: x + 4, y: y + 14 });
    text.textContent = clipped(name, 8);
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
    setAttributes(this.svg, { viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale });
    const [left, top] = [work.x * scale - panel.scrollLeft, work.y * scale - panel.scrollTop];
    if (left < 0 || left + work.width * scale > panel.clientWidth) {
      panel.scrollLeft += left - (panel.clientWidth - work.width * scale) / 2;
    }
    if (top < 0 || top + 3 * BOX_HEIGHT > panel.clientHeight) panel.scrollTop += top - panel.clientHeight / 2;
  }
}
