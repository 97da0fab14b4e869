// The panels that are text: the terms, the waiting cells and the counts.

import { element, grouped, reveal } from "./dom.js";

/** @import { Frame, Line, Records } from "./records.js" */
/** @import { Timeline } from "./timeline.js" */

const TOKEN = /"(?:[^"\\]|\\.)*"?|[()]+|[^\s()"]+|\s+/g;
const CONSTANT = /^(?:["']|[+-]?\.?\d[\d./e-]*$|\p{Lu})/u;
const MOST_WAITING_SHOWN = 30;

/**
 * @param {string} text
 * @param {Set<string>} shared
 */
function tokens(text, shared) {
  /** @type {(Node | string)[]} */
  const pieces = [];
  let plain = "";
  for (const token of text.match(TOKEN) ?? []) {
    if (shared.has(token) || CONSTANT.test(token)) {
      pieces.push(plain, shared.has(token) ? element("var", "", token) : element("span", "constant", token));
      plain = "";
    } else {
      plain += token;
    }
  }
  return [...pieces, plain].filter(Boolean);
}

/**
 * @param {HTMLElement} panel
 * @param {Line[]} term
 */
export function showTerm(panel, term) {
  const shared = new Set(term.flatMap((line) => line[4]?.[0] ?? []));
  const lines = term.flatMap(([lead, before, marked, after]) => [
    lead.trim() ? element("span", "lead", ...tokens(lead, shared)) : lead,
    ...tokens(before, shared),
    marked ? element("mark", "", ...tokens(marked, shared)) : "",
    ...tokens(after, shared),
    "\n",
  ]);
  panel.replaceChildren(...lines);
  panel.normalize();
  panel.scrollTop = 0;
  reveal(panel, panel.querySelector("mark"));
}

/**
 * @param {HTMLElement} panel
 * @param {Timeline} timeline
 * @param {number} index
 */
export function showStack(panel, timeline, index) {
  const labels = timeline.waiting(index, MOST_WAITING_SHOWN);
  const rows = labels.map((label) => {
    const cell = timeline.cell(label, index);
    const row = element("li", "", element("b", "", label), ": ", cell?.brief ?? "…");
    row.title = cell?.text ?? "";
    return row;
  });
  const more = timeline.frames[index].stack.depth - labels.length;
  if (more > 0) rows.push(element("li", "remark", `and ${grouped(more)} more`));
  panel.replaceChildren(...(rows.length ? rows : [element("li", "remark", "No cell is waiting.")]));
}

/**
 * @param {HTMLElement} panel
 * @param {Records["rules"]} rules
 * @param {Frame} frame
 */
export function showCounts(panel, rules, frame) {
  /**
   * @param {string} name
   * @param {string} about
   * @param {number} count
   * @param {string} kind
   */
  const row = (name, about, count, kind) => {
    const entry = element("div", kind, element("dt", "", name), element("dd", "", grouped(count)));
    entry.title = about;
    return entry;
  };
  const used = frame.kind === "selection" ? undefined : frame.rule;
  panel.replaceChildren(
    row("steps", "uses of all rules", frame.step, "total"),
    row("cells made", "cells that the rules have allocated", frame.allocated, "total"),
    ...rules.map(({ name, summary }, at) => {
      return row(name, summary, frame.counts[at], name === used ? "used" : frame.counts[at] ? "" : "unused");
    }),
  );
}
