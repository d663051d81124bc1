/** The page against the command. */

import { readdirSync, readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import { inRepository, mgc, test } from "./user";

for (const name of readdirSync(inRepository("corpora"))) {
  test(`${name} has the command's bytes at each level`, async ({ user }) => {
    const path = inRepository(`corpora/${name}`);
    await user.opens({ [name]: readFileSync(path) });
    for (const level of ["0", "1", "g", "2", "3"]) {
      await user.chooses("level", level);
      expect((await user.saves("Save the lexicon")).text).toBe(mgc("compile", path, `-O${level}`));
    }
  });
}

test("each variant has the command's bytes", async ({ user }) => {
  await user.chooses("level", "2");
  for (const variant of ["head-movement", "directional", "no-empty"]) {
    await user.chooses("variant", variant);
    const wanted = mgc("compile", inRepository("web/examples/numerals.cfg"), "--variant", variant);
    expect((await user.saves("Save the lexicon")).text).toBe(wanted);
  }
});

test("each notation has the command's bytes", async ({ user, page }) => {
  const formats = await page.locator("#format option").allTextContents();
  expect(formats).toEqual(expect.arrayContaining(["plain", "prolog", "json", "latex", "mgtdb", "openfst", "table"]));
  for (const format of formats) {
    await page.locator("#format").selectOption(format);
    // Chromium drops downloads beyond ten a second.
    await page.waitForTimeout(200);
    const wanted = mgc("compile", inRepository("web/examples/numerals.cfg"), "-Og", "--to", format);
    expect((await user.saves("Save the lexicon")).text, format).toBe(wanted);
  }
});

test("learned grammars are the command's", async ({ user }) => {
  await user.presses("Numerals from notes");
  await user.waits();
  for (const language of ["Turkish", "Danish", "Basque"]) {
    await user.chooses("language", language);
    const wanted = mgc("learn", inRepository("web/examples/notes.csv"), "--language", language, "--extend", "999");
    expect((await user.saves("Grammar")).text).toBe(wanted);
  }
});
