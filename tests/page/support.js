// Makes pages with the binary and opens them in Chromium.
// HYPERPURE names the binary. CHROMIUM names the browser, which is otherwise looked for on PATH.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = resolve(ROOT, process.env.HYPERPURE ?? "target/debug/hyperpure");

export const scratch = mkdtempSync(join(tmpdir(), "hyperpure-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
let pages = 0;

export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!executablePath) throw new Error("no chromium on PATH: install it, or set CHROMIUM to a browser");
  return chromium.launch({ executablePath });
}

/** Runs a command with `-o`, and returns the page's file and the exit code. */
export function write(...words) {
  const file = join(scratch, `${pages++}.html`);
  const { status, error, stderr } = spawnSync(BINARY, [...words, "-o", file], { cwd: ROOT, encoding: "utf8" });
  if (!existsSync(file)) throw error ?? new Error(stderr);
  return { file, status };
}

/** Opens a page offline. Its `problems` are its errors, dialogs and requests for anything else. */
export async function open(browser, file, { fragment = "", ...options } = {}) {
  const viewport = { width: 1280, height: 800 };
  const page = await browser.newPage({ viewport, offline: true, reducedMotion: "reduce", ...options });
  const url = pathToFileURL(file).href;
  page.problems = [];
  page.on("pageerror", (error) => page.problems.push(error.message));
  page.on("dialog", (dialog) => page.problems.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && page.problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || page.problems.push(request.url()));
  await page.goto(url + fragment);
  await page.waitForSelector("body.ready").catch((error) => {
    throw new Error(page.problems.join("\n") || error.message);
  });
  return page;
}
