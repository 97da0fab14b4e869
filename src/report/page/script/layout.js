// Where the cells go. Every arrow points down, except one that closes a cycle.
//
// Cells are placed in the order of a walk from the answer, each as far left as its parent and its
// row allow. So a cell's place depends only on what is above it and to its left, and a step moves
// little but the cells below the one that it rewrites.

/**
 * @typedef {object} Box
 * @property {string} label
 * @property {number} width
 * @property {{name: string, to: Box, closesCycle: boolean}[]} links
 * @property {Map<number, number>} lane For rows above it, the x at which long arrows to it pass.
 * @property {number} row
 * @property {number} x Of its left side.
 * @property {number} y Of its top.
 */

export const BOX_HEIGHT = 26;
export const MARGIN = 18;
/** How far from a box's side an arrow meets it. */
export const INSET = 18;
const ROW_HEIGHT = 58;
const GAP = 12;
/** An arrow past more rows than this is given no lane. */
const LONGEST_LANE = 40;

/** @param {number} row */
export function topOf(row) {
  return MARGIN + row * ROW_HEIGHT;
}

/**
 * Where an arrow leaves its box. The first leaves near the left, so that a chain hangs straight.
 * @param {Box} box
 * @param {number} port
 */
export function portOf(box, port) {
  if (box.links[port].to === box) return box.x + box.width - INSET;
  const inset = Math.min(INSET, box.width / (box.links.length + 1));
  return box.x + inset + ((box.width - 2 * inset) * port) / Math.max(1, box.links.length - 1);
}

/**
 * Sets each box's place.
 * @param {Box[]} roots
 * @returns {{width: number, height: number}}
 */
export function place(roots) {
  /** @type {Box[]} */
  const entered = [];
  /** @type {Set<Box>} */
  const left = new Set();
  /** @type {Set<Box>} */
  const open = new Set();
  /** @type {Set<Box>} A cycle comes back to these from the right, and needs room there. */
  const returnedTo = new Set();
  /** @param {Box} box */
  const walk = (box) => {
    if (left.has(box) || open.has(box)) return;
    entered.push(box);
    open.add(box);
    for (const link of box.links) {
      link.closesCycle = open.has(link.to);
      if (link.closesCycle) returnedTo.add(link.to);
      walk(link.to);
    }
    open.delete(box);
    left.add(box);
  };
  roots.forEach(walk);

  /** @type {Map<Box, Box>} The lowest of the cells that point to each. */
  const parents = new Map();
  for (const box of [...left].reverse()) {
    for (const { to, closesCycle } of box.links) {
      if (!closesCycle && to.row <= box.row + 1) {
        to.row = box.row + 1;
        parents.set(to, box);
      }
    }
  }

  /** @type {number[]} The first free x of each row. */
  const free = [];
  /** @type {Set<Box>} */
  const placed = new Set();
  /**
   * @param {Box} box
   * @param {number} least
   */
  const put = (box, least) => {
    placed.add(box);
    box.x = Math.max(least, free[box.row] ?? MARGIN);
    box.y = topOf(box.row);
    box.links.forEach(({ to, closesCycle }, port) => {
      if (closesCycle || (parents.get(to) === box && placed.has(to))) return;
      if (parents.get(to) !== box) return reserveLane(box, port, free);
      put(to, box.x);
      // A parent follows its first child, when others have pushed that to the right.
      if (port === 0) box.x = to.x;
    });
    free[box.row] = box.x + box.width + (returnedTo.has(box) ? GAP + 2 * MARGIN : GAP);
  };
  for (const box of entered) if (!parents.has(box)) put(box, MARGIN);
  return {
    width: Math.max(0, ...free) + 2 * MARGIN,
    height: (free.length - 1) * ROW_HEIGHT + BOX_HEIGHT + 2 * MARGIN + GAP,
  };
}

/**
 * Keeps a way free through the rows that an arrow passes. Arrows to one cell share it.
 * @param {Box} from
 * @param {number} port
 * @param {number[]} free
 */
function reserveLane(from, port, free) {
  const { to } = from.links[port];
  if (to.row - from.row > LONGEST_LANE) return;
  const rows = [];
  for (let row = from.row + 1; row < to.row && !to.lane.has(row); row++) rows.push(row);
  const x = Math.max(from.x + INSET, ...rows.map((row) => free[row] ?? MARGIN));
  for (const row of rows) {
    to.lane.set(row, x);
    free[row] = x + GAP;
  }
}
