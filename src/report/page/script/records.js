// What the page is given, as `frames.rs` and `waste.rs` write it.

/** @typedef {[source: number, start: number, end: number]} Span Counted in bytes of UTF-8. */

/**
 * A line of a term. `named` has the name and the cell of the `where` line that starts here.
 * @typedef {[lead: string, before: string, marked: string, after: string, named: [string, string] | null]} Line
 */

/** @typedef {number[]} Term The numbers of its lines. */

/**
 * @typedef {object} Cell
 * @property {string} label
 * @property {string} brief
 * @property {string} text In the paper's notation.
 * @property {"suspended" | "in-progress" | "evaluated"} state
 * @property {[name: string, label: string][]} links
 */

/**
 * @typedef {object} Frame
 * @property {"start" | "work" | "selection" | "bookkeeping" | "answer" | "stop"} kind
 * @property {number} step The steps taken by now.
 * @property {string} [rule]
 * @property {string} title
 * @property {string} why
 * @property {string | null} [cell] The cell that is worked on.
 * @property {string[]} [made]
 * @property {string | null} [definition] The one whose text is reduced.
 * @property {boolean} [inPrelude]
 * @property {Term | null} [before]
 * @property {Term} after
 * @property {Cell[]} cells Those that have changed or have come into sight.
 * @property {string[]} answer The cells of the answer that is being printed.
 * @property {{kept: number, depth: number, pushed: string[]}} stack
 * @property {number[]} counts For each rule.
 * @property {number} allocated
 * @property {string} output What has been printed since the frame before.
 * @property {Span | null} place The nearest expression that the user wrote.
 * @property {{definition: Span, place: Span}} [prelude]
 */

/**
 * @typedef {object} Run
 * @property {{strategy: string, skipsPrelude: boolean, outcome: string, note: string | null}} about
 * @property {Line[]} lines
 * @property {Frame[]} frames
 */

/** @typedef {{spans: {span: Span, lazy: number, eager: number}[], lazyFinished: boolean}} Waste */

/**
 * @typedef {object} Records
 * @property {{name: string, text: string}[]} sources The prelude comes first.
 * @property {{name: string, summary: string}[]} rules
 * @property {Waste | null} waste
 * @property {Run[]} runs
 */

/**
 * @param {string} packed Deflated JSON, in base 64.
 * @returns {Promise<Records>}
 */
export function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(inflated).json();
}
