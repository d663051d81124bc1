/** Each kind of work. */

import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import { inRepository, test, User } from "./user";

const GREETING = 'S -> "hello" Name\nName -> "world" | "there"\n';

test("it opens on a proved lexicon, which follows the text", async ({ user }) => {
  await expect(user.output).toContainText("proved exact: the same minimal automaton, 999 strings");
  await expect(user.editor.locator(".tok-string").first()).toBeVisible();
  await user.writes(GREETING);
  await expect(user.output).toContainText("2 strings");
  await expect(user.output.locator("td:first-child")).toContainText(["hello", "there", "world"]);
});

test("an error is marked at its place, also behind wide characters", async ({ user, page }) => {
  await user.writes('S -> "a"\nS -> "𝔞𝔟" => 1 + $7\n');
  await expect(user.messages.locator(".error")).toContainText("Line 2");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("$7");
  await user.presses("Line 2");
  await expect(user.editor).toBeFocused();
  await user.writes(GREETING);
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("pointing at a feature shows its legend and the items that match it", async ({ user, page }) => {
  await user.output.getByRole("button", { name: "=Stem" }).first().hover();
  await expect(page.locator(".legend")).toContainText("what fills Stem");
  const marked = await page.locator(".matching").allTextContents();
  expect(new Set(marked)).toEqual(new Set(["=Stem", "Stem"]));
});

test("a sentence gets its meaning and both trees, or the reason that it fails", async ({ user }) => {
  await user.views("Sentence");
  await expect(user.output).toContainText("Accepted, meaning 256");
  await expect(user.output.getByRole("img")).toHaveCount(2);
  for (const tree of ["derived tree", "derivation"]) {
    const buttons = user.output.getByRole("group", { name: `Save ${tree}` });
    for (const [form, mark] of Object.entries({ SVG: "<svg", LaTeX: "{forest}", JSON: '"children"', Text: "hundred" })) {
      expect((await user.saves(buttons.getByRole("button", { name: form }))).text).toContain(mark);
    }
  }
  await user.presses("Wh-movement");
  await user.enters("sentence", "Mary will like who");
  await expect(user.output).toContainText("Rejected");
  await expect(user.output).toContainText("-wh");
});

test("a lexicon is shown as written, until a level is chosen", async ({ user }) => {
  await user.presses("Wh-movement");
  await user.views("Lexicon");
  await expect(user.output).toContainText("as it is written");
  await user.chooses("level", "2");
  await expect(user.output).toContainText("proved exact");
  await user.presses("Show it as written");
  await expect(user.output).toContainText("18 items");
});

test("judgments are run", async ({ user }) => {
  await user.views("Judgments");
  await expect(user.output).toContainText("4 judgments, 1 missed");
  await user.enters("judgments", "*ten\neleven\t12\ntwelve\t12\n");
  await expect(user.output).toContainText("3 judgments, 2 missed");
  for (const example of ["Sorbian clock", "Wh-movement"]) {
    await user.presses(example);
    await user.views("Judgments");
    await expect(user.output).toContainText("judgments, 0 missed");
  }
});

test("strings are listed, drawn, picked by meaning and found in a text", async ({ user }) => {
  await user.views("Strings");
  await expect(user.output).toContainText("999 strings in the language");
  await expect(user.output.getByRole("group", { name: "What was found" })).toContainText("Twenty-one21");
  await user.enters("value", "412");
  await expect(user.output.getByRole("group", { name: "The strings" }).locator("td")).toHaveText(["four hundred and twelve", "412"]);
  await user.presses("Wh-movement");
  await user.views("Strings");
  await user.presses("Draw at random");
  await expect(user.output).toContainText("100 drawn at random");
  await expect(user.output).toContainText("infinitely many strings");
});

test("a table is continued with its guesses marked, and its languages are compared", async ({ user }) => {
  await user.presses("Numerals from notes");
  await expect(user.output.locator("tr.predicted", { hasText: "431" })).toContainText("empat ratus tiga puluh satu");
  await expect(user.output.locator("tr.attested", { hasText: "125" })).toHaveCount(1);
  expect((await user.saves("CSV")).text).toContain("431,empat ratus tiga puluh satu,predicted");
  await user.chooses("language", "Basque");
  await expect(user.output.getByRole("group", { name: "What to ask next" })).toContainText("600");
  await user.views("Compare");
  expect((await user.saves("SVG")).text).toContain("Finnish");
  expect((await user.saves("CSV")).text.trim().split("\n")).toHaveLength(7);
  await user.views("Table");
  await user.presses("Open it in the editor");
  await expect(user.editor).toContainText("Numeral ->");
});

test("two files are checked against each other", async ({ user }) => {
  await user.opens({ "a.cfg": GREETING });
  await user.presses("Duplicate");
  await user.views("Check");
  await expect(user.output).toContainText("Proved equal");
  await user.writes(GREETING.replace("there", "you"));
  await expect(user.output.locator("td")).toHaveText(["hello you", "only in a-2.cfg", "hello there", "only in a.cfg"]);
});

for (const ending of ["xlsx", "xls", "ods"]) {
  test(`a workbook opens as .${ending}, and can be edited as text`, async ({ user }) => {
    await user.opens({ [`book.${ending}`]: readFileSync(inRepository(`tests/fixtures/workbooks/libreoffice.${ending}`)) });
    const sizes = await user.output.locator("h2").innerText();
    expect(sizes).toMatch(/^\d+ items/);
    await user.presses("Edit a copy as text");
    await expect(user.editor).toBeVisible();
    await user.waits();
    await expect(user.output.locator("h2")).toHaveText(sizes);
  });
}

async function drop(user: User, files: Record<string, string>): Promise<void> {
  const dataTransfer = await user.page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    Object.entries(files).forEach(([name, text]) => transfer.items.add(new File([text], name)));
    return transfer;
  }, files);
  await user.editor.dispatchEvent("drop", { dataTransfer });
}

test("imports and CLDF work from dropped files", async ({ user, page }) => {
  await drop(user, {
    "main.gram": "#JSGF V1.0;\ngrammar main;\nimport <com.acme.names.name>;\npublic <s> = hello <name>;",
    "names.gram": "#JSGF V1.0;\ngrammar com.acme.names;\npublic <name> = Ada | Grace | Joan;",
  });
  await expect(user.output).toContainText("3 strings");
  await user.presses("English numerals");
  await drop(user, {
    "languages.csv": "ID,Name\nl1,Upper\nl2,Lower\n",
    "parameters.csv": "ID,Name\np1,1\np2,2\n",
    "forms.csv": "ID,Language_ID,Parameter_ID,Form\n1,l1,p1,jedyn\n2,l1,p2,dwaj\n3,l2,p1,jaden\n4,l2,p2,dwa\n",
  });
  await expect(page.locator("#language option")).toHaveText(["Upper", "Lower"]);
  await user.chooses("language", "Lower");
  await expect(user.output.locator("td:first-child")).toHaveText(["jaden", "dwa"]);
});

test("a link holds the input and options, and a reload or an example loses nothing", async ({ user, page, context }) => {
  await user.writes(GREETING);
  await user.chooses("level", "1");
  await user.views("Sentence");
  await user.enters("sentence", "hello there");
  await user.presses("Copy link");
  await expect(user.status).toContainText("It holds your files");
  const friend = new User(await context.newPage());
  await friend.page.goto(page.url());
  await expect(friend.output).toContainText("Accepted");
  await expect(friend.page.locator("#level")).toHaveValue("1");
  await user.editor.fill(`${GREETING}# typed just now`);
  await page.reload();
  await expect(user.editor).toContainText("# typed just now");
  await user.presses("Sorbian clock");
  await expect(user.editor).not.toContainText("hello");
  await page.goBack();
  await expect(user.editor).toContainText("# typed just now");
  expect((await user.saves("Save")).text).toBe(`${GREETING}# typed just now`);
});
