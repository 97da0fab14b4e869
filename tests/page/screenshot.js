// Redraws the README's picture of the stepper.

import { join } from "node:path";

import { ROOT, launch, open, write } from "./support.js";

const browser = await launch();
const page = await open(browser, write("trace", "lisp/integers.lisp").file, {
  fragment: "#step=9",
  viewport: { width: 1100, height: 704 },
  deviceScaleFactor: 1.5,
  colorScheme: "light",
});
await page.screenshot({ path: join(ROOT, "docs/images/stepper.png") });
await browser.close();
