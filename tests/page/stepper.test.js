// Drives the page as a reader would.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";

import { launch, open, scratch, write } from "./support.js";

let browser;
let page;

before(async () => (browser = await launch()));
after(() => browser.close());
afterEach(async () => {
  assert.deepEqual(page.problems, []);
  await page.close();
});

async function show(words, options) {
  page = await open(browser, write(...words).file, options);
}

const text = async (selector) => (await page.locator(selector).first().textContent()).replace(/\s+/g, " ").trim();
const texts = (selector) => page.locator(selector).allTextContents();
const where = async () => `${await text(".position")}: ${await text(".title")}`;
const urlBecomes = (fragment) => page.waitForFunction((wanted) => location.hash === wanted, fragment);

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Each cell's label, and its box on the screen. */
function boxes() {
  return page.$$eval(".cell", (cells) => {
    return cells.map((cell) => [cell.dataset.label, cell.querySelector(".box").getBoundingClientRect().toJSON()]);
  });
}

test("the arrow keys walk through Example 1 as the paper does", async () => {
  await show(["trace", "lisp/integers.lisp"]);
  const terms = [];
  for (let step = 0; step < 6; step++, await press("ArrowRight")) terms.push(await text(".after .body"));
  assert.deepEqual(terms, [
    "(car (cdr (integers 0)))",
    "(car (cdr (cons 0 (integers (+ 0 1)))))",
    "(car (integers (+ 0 1)))",
    "(car (cons i (integers (+ i 1)))) where i = (+ 0 1)",
    "(+ 0 1)",
    "1",
  ]);
  assert.equal(await text(".output .body"), "1");
  await press("ArrowLeft");
  assert.equal(await where(), "step 16 of 18: compute +");
  assert.equal(await text(".output .body"), "");
});

test("every panel shows the step that the URL names", async () => {
  await show(["trace", "lisp/integers.lisp"], { fragment: "#step=9" });
  assert.equal(await text(".rule"), "G");
  assert.match(await text(".why"), /body of integers/);
  assert.equal(await text(".before mark"), "(integers (+ 0 1))");
  assert.equal(await text(".source .lit"), "(integers (+ i 1))");
  assert.deepEqual(await texts(".stack li"), ["β: (cdr γ)", "α: (car β)"]);
  assert.equal(await text(".counts .used"), "G2");
  const outline = (state) => {
    return page.$eval(`.cell.${state} .box`, (box) => {
      const { strokeDasharray, strokeWidth, rx } = getComputedStyle(box);
      return [strokeDasharray, strokeWidth, rx].join();
    });
  };
  assert.equal(new Set(await Promise.all(["suspended", "in-progress", "evaluated"].map(outline))).size, 3);

  await press("ArrowRight");
  await urlBecomes("#step=11.1");
  await page.reload();
  await page.waitForSelector("body.ready");
  assert.equal(await where(), "after step 11 of 18: take the car");
  await page.evaluate(() => (location.hash = "#step=5"));
  await page.getByText("step 5 of 18").waitFor();
  await page.evaluate(() => (location.hash = "#step=nonsense"));
  await page.getByText("step 0 of 18").waitFor();
});

test("with bookkeeping shown, Example 4 has its 21 steps", async () => {
  await show(["trace", "lisp/example-4.lisp"]);
  await page.getByLabel("Bookkeeping").check();
  const rules = [];
  while ((await text(".title")) !== "the answer") {
    await page.click(".forward");
    if ((await text(".position")).startsWith("step")) rules.push(await text(".rule"));
  }
  assert.equal(rules.join(" "), "Fc G Fd Fd Fc L Fa G Fd Fc Fa G Fd C Fd Fb Fa Fb P Fa C");
});

test("the slider, Play and Next use move the stepper", async () => {
  await show(["trace", "lisp/leaves.lisp"]);
  await page.locator(".slider").fill("2");
  assert.equal(await where(), "step 10 of 107: call eqlist");
  await page.selectOption(".sought", "definition append");
  await page.click(".next-use");
  assert.equal(await where(), "step 27 of 107: call append");
  await press("n", "n");
  assert.equal(await where(), "step 66 of 107 · no later use: call append");
  await page.selectOption(".sought", "rule A");
  await press("p");
  assert.equal(await where(), "step 60 of 107: test for an atom");
  await page.click(".play");
  await page.getByText("step 61 of 107").waitFor();
  await press("End");
  assert.equal(await text(".play"), "Play");
});

test("the keyboard alone reaches every control", async () => {
  await show(["trace", "-e", "(car (map sqrt '(4 9)))"]);
  const controls = await page.locator("button, input, select, summary").count();
  const reached = new Set();
  for (let tab = 0; tab < 2 * controls; tab++) {
    await press("Tab");
    reached.add(await page.evaluate(() => {
      return [...document.querySelectorAll("button, input, select, summary")].indexOf(document.activeElement);
    }));
  }
  reached.delete(-1);
  assert.equal(reached.size, controls);
  await page.focus(".forward");
  await press("Space");
  assert.equal(await text(".title"), "call map");
  assert.equal(await text(".source .outer"), "(car (map sqrt '(4 9)))");
  await page.focus("input.prelude");
  await press("Space", "ArrowRight");
  assert.equal(await text(".title"), "take the car");
});

test("sharing and cycles are arrows, and a step moves nothing above its cell", async () => {
  await show(["trace", "lisp/circular.lisp", "--take", "5"], { fragment: "#step=99" });
  assert.equal(await page.locator(".arrow.cycle").count(), 1);
  assert.deepEqual([await page.locator(".cell").count(), await page.locator(".arrow").count()], [5, 6]);
  await page.close();

  await show(["trace", "lisp/integers.lisp"], { fragment: "#step=5" });
  const top = async () => (await boxes()).slice(0, 2).map(([label, { x, y }]) => [label, Math.round(x), Math.round(y)]);
  const earlier = await top();
  await press("ArrowRight", "ArrowRight");
  assert.deepEqual(await top(), earlier);
});

test("hundreds of cells neither overlap nor shrink out of sight", async () => {
  await show(["trace", "lisp/leaves.lisp", "--eager", "--from", "2990", "--to", "3010"], { fragment: "#step=3000" });
  assert.ok((await boxes()).every(([, box]) => box.height >= 20));
  const panel = await page.locator(".graph .body").boundingBox();
  const work = await page.locator(".cell.current").boundingBox();
  assert.ok(work.y >= panel.y && work.y + work.height <= panel.y + panel.height);
  assert.ok(work.x >= panel.x && work.x < panel.x + panel.width);
  const near = new Set((await boxes()).map(([label]) => label));
  await page.$eval(".graph .body", (body) => body.scrollBy(body.scrollLeft > 1500 ? -1500 : 1500, 0));
  await page.waitForFunction((old) => {
    return [...document.querySelectorAll(".cell")].some((cell) => !old.includes(cell.dataset.label));
  }, [...near]);

  await press("f");
  const all = (await boxes()).map(([, box]) => box);
  assert.ok(all.length > 200, `${all.length} cells`);
  const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.ok(all.every((a) => !all.some((b) => meet(a, b))));
  assert.ok(await page.$eval(".graph .body", (body) => body.scrollHeight <= body.clientHeight));
});

test("a run that was cut short or failed says so", async () => {
  await show(["trace", "lisp/primes.lisp", "--max-steps", "10000"]);
  assert.match(await text(".note"), /cut short at the limit of 10,000 steps/);
  await press("End");
  assert.equal(await where(), "after step 10,000 of 10,000 (cut short): cut short");
  assert.match(await text(".output .body"), /^\(2 3 5 7 11 /);
  await page.close();

  await show(["trace", "-e", "(+ 1 (car 'a))"], { fragment: "#step=99" });
  assert.equal(await text(".title"), "type error");
  assert.equal(await text(".source .lit"), "(car 'a)");
  await page.close();

  await show(["trace", "-e", "(sum (from 0))", "--from", "500000", "--to", "500100"]);
  await press("b", "ArrowRight");
  assert.match(await text(".position"), /step (499,999|500,000) of 500,100/);
  await page.close();

  await show(["trace", "-e", "1", "--from", "5"]);
  assert.match(await text(".note"), /ended after 1 step, before/);
});

test("a program's text and its file's name stay text", async () => {
  const hostile = "</script><img src=x onerror=alert(1)>é漢";
  const file = join(scratch, "<img src=x onerror=alert(2)>.lisp");
  writeFileSync(file, `; ${hostile}\n(car (list "${hostile}" '<img>))`);
  for (const command of ["trace", "compare"]) {
    await show([command, file]);
    await press("End");
    assert.equal(await text(".output .body"), `"${hostile}"`);
    assert.equal(await text(".source .lit"), `(car (list "${hostile}" '<img>))`);
    assert.equal(await page.locator("img").count(), 0);
    assert.deepEqual(page.problems, []);
  }
});

test("light, dark and a narrow window", async () => {
  const lightness = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
  for (const command of ["trace", "compare"]) {
    await show([command, "lisp/g.lisp"], { colorScheme: "dark", viewport: { width: 340, height: 700 } });
    assert.ok((await lightness()) < 50);
    await press("t", "ArrowRight");
    assert.ok((await lightness()) > 200);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  }
});

test("compare has the table, the work that lazy never needed, and steppers side by side", async () => {
  await show(["compare", "lisp/g.lisp"]);
  const steps = await page.locator("tr", { hasText: "steps" }).locator("td").allTextContents();
  assert.deepEqual(steps, ["33", "37", "37"]);
  assert.equal((await texts("#waste .never")).join(""), "(+ 3 4)");
  const tops = await page.$$eval(".stepper", (steppers) => steppers.map((stepper) => stepper.offsetTop));
  assert.deepEqual(tops, [tops[0], tops[0], tops[0]]);
  await page.locator(".forward").nth(1).click();
  await press("ArrowRight");
  assert.deepEqual(await texts(".title"), ["start", "call g", "start"]);
  await urlBecomes("#lazy=0&eager=10&name=0");
});
