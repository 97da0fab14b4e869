// Starts the page: a stepper for each run, the keys, the theme, and the steps in the URL.

import { element, find } from "./dom.js";
import { unpack } from "./records.js";
import { Sources } from "./source.js";
import { Stepper } from "./stepper.js";

/** Browsers refuse to rewrite the URL many times a second, as a held key would. */
const MILLISECONDS_BETWEEN_URLS = 350;
const SCROLLED_PIXELS = 60;

const records = await unpack(find(document, "#records", HTMLElement).textContent ?? "");
const sources = new Sources(records.sources);
const container = find(document, "#steppers", HTMLElement);
const template = find(document, "#stepper", HTMLTemplateElement);
const isComparison = records.runs.length > 1;
/** @type {Stepper[]} */
const steppers = [];
/** @type {Stepper | undefined} The one that the keys move. */
let active;
/** @type {number | undefined} */
let urlTimer;

/** @param {Stepper} stepper */
function urlKey(stepper) {
  return isComparison ? stepper.strategy : "step";
}

function writeUrl() {
  if (urlTimer !== undefined) return;
  const fragment = () => {
    return `#${steppers.map((each) => `${urlKey(each)}=${each.timeline.address(each.index)}`).join("&")}`;
  };
  const written = fragment();
  history.replaceState(null, "", written);
  urlTimer = window.setTimeout(() => {
    urlTimer = undefined;
    if (fragment() !== written) writeUrl();
  }, MILLISECONDS_BETWEEN_URLS);
}

function readUrl() {
  const addresses = new URLSearchParams(location.hash.slice(1));
  for (const stepper of steppers) {
    stepper.index = stepper.timeline.indexOf(addresses.get(urlKey(stepper)) ?? "0");
    stepper.draw();
  }
}

/** @param {Stepper} stepper */
function activate(stepper) {
  active = stepper;
  for (const each of steppers) each.root.classList.toggle("active", each === stepper);
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || !(target instanceof Element)) return;
  if (key === " " && target.matches("button, summary, select, [type=checkbox]")) return;
  if (event.shiftKey && (key === "ArrowLeft" || key === "ArrowRight")) {
    target.scrollLeft += key === "ArrowLeft" ? -SCROLLED_PIXELS : SCROLLED_PIXELS;
  } else if (key === "t") {
    switchTheme();
  } else if (!active?.press(key)) {
    return;
  }
  event.preventDefault();
}

document.body.classList.add(isComparison ? "several" : "single");
container.replaceChildren();
for (const run of records.runs) {
  if (run.frames.length === 0) {
    container.append(element("p", "note", run.about.note ?? ""));
    continue;
  }
  const root = container.appendChild(find(document.importNode(template.content, true), ".stepper", HTMLElement));
  const stepper = new Stepper(root, run, records.rules, sources, writeUrl);
  for (const event of ["focusin", "pointerdown"]) root.addEventListener(event, () => activate(stepper));
  steppers.push(stepper);
}
if (records.waste) sources.showWaste(find(document, "#waste", HTMLElement), records.waste);
if (steppers.length > 0) activate(steppers[0]);
readUrl();

window.addEventListener("hashchange", readUrl);
find(document, "#theme", HTMLElement).addEventListener("click", switchTheme);
document.addEventListener("keydown", onKey);
document.body.classList.add("ready");
