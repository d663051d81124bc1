/** Prints the table of docs/web.md. Each time is the median of five runs, the page's and the command's in turn. */

import { statSync } from "node:fs";

import { type Page, test } from "@playwright/test";

import { mgc, PAGE, User } from "./tests/user";

const RUNS = 5;

/** Waits, and gives the seconds on the page's clock, which starts as the page is opened. */
async function whenShown(page: Page): Promise<number> {
  const shown = await page.waitForFunction(() => document.querySelector('#output[aria-busy="false"] table') && performance.now());
  return Number(await shown.jsonValue()) / 1000;
}

test("the size and speed of the page", async ({ browser }) => {
  const seconds: Record<string, number[]> = {};
  const note = (name: string, value: number): unknown => (seconds[name] ??= []).push(value);
  for (let run = 0; run < RUNS; run++) {
    const page = await browser.newPage({ offline: true });
    await page.goto(PAGE);
    note("from opening it to the first lexicon", await whenShown(page));
    await new User(page).presses("Sorbian clock");
    await whenShown(page);
    const chosen = await page.evaluate(() => performance.now() / 1000);
    await page.locator("#level").selectOption("2");
    note("the clock at level 2, from the choice to the table of items", (await whenShown(page)) - chosen);
    await page.close();
    const started = performance.now();
    mgc("compile", "corpus:sorbian-clock", "-O2");
    note("`mgc compile corpus:sorbian-clock -O2`", (performance.now() - started) / 1000);
  }
  console.log(`| the file | ${(statSync(new URL(PAGE)).size / 2 ** 20).toFixed(2)} MiB |`);
  for (const [name, all] of Object.entries(seconds)) {
    console.log(`| ${name} | ${all.toSorted((a, b) => a - b)[RUNS >> 1]?.toFixed(2)} s |`);
  }
});
