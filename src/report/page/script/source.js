// The program's text: with the current expression lit, or with eager's extra work marked.

import { element, grouped, reveal } from "./dom.js";

/** @import { Frame, Records, Span, Waste } from "./records.js" */

/** A longer source is shown only around the expression that is lit. */
const MOST_BYTES = 24_000;
const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*"|;.*)/;

export class Sources {
  /** @param {Records["sources"]} sources */
  constructor(sources) {
    this.names = sources.map((source) => (source.name === "-e" ? "the command line" : source.name));
    this.bytes = sources.map((source) => new TextEncoder().encode(source.text));
    this.decoder = new TextDecoder();
  }

  /**
   * The text of a span, with its comments set apart.
   * @param {Span} span
   */
  text([source, start, end]) {
    const pieces = this.decoder.decode(this.bytes[source].subarray(start, end)).split(STRING_OR_COMMENT);
    const text = new DocumentFragment();
    for (const piece of pieces) text.append(piece.startsWith(";") ? element("span", "comment", piece) : piece);
    return text;
  }

  /**
   * @param {string} name
   * @param {Span} shown
   * @param {Span | null} lit
   * @param {string} kind
   */
  listing(name, [source, start, end], lit, kind) {
    const [from, to] = lit?.[0] === source ? [lit[1], Math.min(lit[2], lit[1] + MOST_BYTES)] : [start, start];
    const [first, last] = [Math.max(start, from - MOST_BYTES), Math.min(end, to + MOST_BYTES)];
    const code = element("pre", "code", first > start ? "…" : "", this.text([source, first, from]));
    if (to > from) code.append(element("mark", kind, this.text([source, from, to])));
    code.append(this.text([source, to, last]), last < end ? "…" : "");
    return element("div", "listing", element("h4", "", name), code);
  }

  /**
   * @param {HTMLElement} panel
   * @param {Frame} frame
   */
  show(panel, { place, prelude }) {
    const listings = this.bytes.slice(1).map((bytes, at) => {
      return this.listing(this.names[at + 1], [at + 1, 0, bytes.length], place, prelude ? "outer" : "lit");
    });
    if (prelude) listings.push(this.listing("in the prelude", prelude.definition, prelude.place, "lit"));
    panel.replaceChildren(...listings);
    reveal(panel, panel.querySelector(".lit"));
  }

  /**
   * Each character takes its mark from the innermost evaluated expression around it.
   * @param {HTMLElement} panel
   * @param {Waste} waste
   */
  showWaste(panel, { spans, lazyFinished }) {
    const outermostFirst = [...spans].sort((a, b) => b.span[2] - b.span[1] - (a.span[2] - a.span[1]));
    if (!spans.some(({ lazy, eager }) => eager > lazy)) {
      panel.append(element("p", "note", "Eager evaluated no expression of this text more often than lazy did."));
    } else if (!lazyFinished) {
      panel.append(element("p", "note", "Lazy did not finish, so the marks hold only as far as it got."));
    }
    this.bytes.forEach((bytes, source) => {
      if (source === 0) return;
      const owners = new Int32Array(Math.min(bytes.length, 10 * MOST_BYTES)).fill(-1);
      outermostFirst.forEach(({ span }, at) => span[0] === source && owners.fill(at, span[1], span[2]));
      const code = element("pre", "code");
      for (let start = 0, end = 0; start < owners.length; start = end) {
        while (end < owners.length && owners[end] === owners[start]) end++;
        const { lazy, eager } = outermostFirst[owners[start]] ?? { lazy: 0, eager: 0 };
        const text = this.text([source, start, end]);
        const mark = eager > lazy ? element("mark", lazy ? "fewer" : "never", text) : null;
        if (mark) mark.title = `evaluations: ${grouped(eager)} by eager, ${grouped(lazy)} by lazy`;
        code.append(mark ?? text);
      }
      code.append(owners.length < bytes.length ? "…" : "");
      panel.append(element("div", "listing", element("h4", "", this.names[source]), code));
    });
    reveal(panel, panel.querySelector(".never"));
  }
}
