// A run's frames, indexed so that any moment can be shown without replaying those before it.

/** @import { Cell, Run, Term } from "./records.js" */

/** @typedef {{label: string, depth: number, below: Waiting | null}} Waiting */

export class Timeline {
  /** @param {Run} run */
  constructor({ frames, lines }) {
    this.lines = lines;
    this.frames = frames;
    /** @type {Map<string, {since: number, cell: Cell}[]>} Each cell's contents, oldest first. */
    this.histories = new Map();
    /** @type {(Waiting | null)[]} The top of each frame's stack. The stacks share their bottoms. */
    this.stacks = [];
    /** @type {number[]} */
    this.outputLengths = [];
    this.output = "";
    /** @type {Waiting | null} */
    let top = null;
    frames.forEach((frame, since) => {
      for (const cell of frame.cells) {
        const history = this.histories.get(cell.label) ?? [];
        history.push({ since, cell });
        this.histories.set(cell.label, history);
      }
      const { kept, depth, pushed } = frame.stack;
      while (top && top.depth > kept) top = top.below;
      pushed.forEach((label, at) => {
        top = { label, depth: depth - pushed.length + at + 1, below: top };
      });
      this.stacks.push(top);
      this.output += frame.output;
      this.outputLengths.push(this.output.length);
    });
  }

  /**
   * @param {string} label
   * @param {number} index
   * @returns {Cell | undefined} Nothing, if the cell is too far away to have been recorded.
   */
  cell(label, index) {
    const history = this.histories.get(label) ?? [];
    return history[countWhile(history, (version) => version.since <= index) - 1]?.cell;
  }

  /**
   * The waiting cells, innermost first.
   * @param {number} index
   * @param {number} most
   */
  waiting(index, most) {
    const labels = [];
    for (let top = this.stacks[index]; top && labels.length < most; top = top.below) {
      labels.push(top.label);
    }
    return labels;
  }

  /** @param {Term} term */
  linesOf(term) {
    return term.map((number) => this.lines[number]);
  }

  /** @param {number} index */
  outputAt(index) {
    return this.output.slice(0, this.outputLengths[index]);
  }

  /**
   * A frame's name in the URL: `9` for step 9, and `9.1` for the next frame if it is no step.
   * @param {number} index
   */
  address(index) {
    const { step } = this.frames[index];
    const later = index - countWhile(this.frames, (frame) => frame.step < step);
    return later ? `${step}.${later}` : `${step}`;
  }

  /**
   * The frame with this name, or the nearest one.
   * @param {string} address
   */
  indexOf(address) {
    const [step, later] = address.split(".").map((part) => Math.max(0, Number.parseInt(part) || 0));
    const first = countWhile(this.frames, (frame) => frame.step < step);
    const last = Math.max(0, countWhile(this.frames, (frame) => frame.step <= step) - 1);
    return Math.min(first + (later ?? 0), last);
  }
}

/**
 * How many items hold, given that those come first.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} holds
 */
export function countWhile(items, holds) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
