/** The keyboard, a phone's width, light and dark, and right-to-left scripts. `SHOTS=folder` keeps a picture of each view. */

import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";

import { test } from "./user";

const VIEWS = [
  ["Sorbian clock", "Lexicon"],
  ["Wh-movement", "Sentence"],
  ["English numerals", "Judgments"],
  ["English numerals", "Strings"],
  ["Numerals from notes", "Table"],
  ["Numerals from notes", "Compare"],
  ["Wh-movement", "Check"],
];

for (const [width, colorScheme] of [[1280, "light"], [1280, "dark"], [360, "light"], [360, "dark"]] as const) {
  test(`each view passes axe and fits ${width} pixels in ${colorScheme}`, async ({ user, page }) => {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    for (const [example, view] of VIEWS) {
      await user.presses(example);
      await user.views(view);
      // The table's thousand rows take axe long, and are all alike.
      const { violations } = await new AxeBuilder({ page }).exclude("tbody tr:nth-child(n+40)").analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(serious.map(({ id, nodes }) => `${view}: ${id}: ${nodes[0]?.html}`)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (process.env.SHOTS) {
        const clip = { x: 0, y: 0, width, height: 1700 };
        await page.screenshot({ path: `${process.env.SHOTS}/${width}-${colorScheme}-${view}.png`, fullPage: true, clip });
      }
    }
  });
}

test("it works by keyboard", async ({ user, page }) => {
  const tabTo = async (selector: string) => {
    for (let presses = 0; !(await page.evaluate((own) => document.activeElement?.matches(own), selector)); presses++) {
      expect(presses).toBeLessThan(40);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(".cm-content");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.type('S -> "hello" Name\nName -> "you" | "all"');
  await expect(user.output).toContainText("2 strings");
  await tabTo(".feature");
  await page.keyboard.press("ArrowDown");
  await expect(page.locator(".legend")).toContainText("what fills Name");
  await tabTo("[name=view]");
  await page.keyboard.press("ArrowRight");
  await tabTo("[name=sentence]");
  await page.keyboard.type("hello you");
  await expect(user.output).toContainText("Accepted");
});

test("words in a right-to-left script leave the features in their order", async ({ user, page }) => {
  await user.writes('S -> "מאה" Unit => 100 + $1\nUnit -> "ואחת" => 1 | "ושתיים" => 2');
  const lefts = await user.output.locator("tr", { hasText: "מאה" }).locator("bdi").evaluateAll((all) => all.map((own) => own.getBoundingClientRect().left));
  expect(lefts).toHaveLength(4);
  expect(lefts).toEqual(lefts.toSorted((a, b) => a - b));
  await user.views("Sentence");
  await user.enters("sentence", "מאה ושתיים");
  await expect(user.output).toContainText("meaning 102");
  await expect(page.locator("[name=sentence]")).toHaveCSS("direction", "rtl");
});
