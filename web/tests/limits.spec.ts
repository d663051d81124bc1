/** Long work, extreme inputs, and text that looks like markup. */

import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";

import { expect } from "@playwright/test";

import { inRepository, PAGE, test } from "./user";

function lines(count: number, line: (place: number) => string): string {
  return Array.from({ length: count }, (_, place) => `${line(place)}\n`).join("");
}

function nested(depth: number, open: string, middle: string, close: string): string {
  return open.repeat(depth) + middle + close.repeat(depth);
}

function link(state: unknown): string {
  return `${PAGE}#z=${deflateSync(JSON.stringify(state)).toString("base64url")}`;
}

test("a long compile shows progress, can be stopped, and leaves the page at work", async ({ user, page }) => {
  await user.opens({ "slow.mcfg": readFileSync(inRepository("tests/fixtures/cases/slow-verify.mcfg")) });
  const text = await user.editor.innerText();
  await page.locator("#level").selectOption("2");
  await expect(page.getByRole("progressbar")).toBeVisible();
  await user.presses("Stop");
  await expect(user.status).toContainText("Stopped");
  expect(await user.editor.innerText()).toBe(text);
  await user.chooses("level", "g");
  await expect(user.output).toContainText("proved exact");
});

const JSGF = "#JSGF V1.0;\npublic <s> = ";
const PROVED = /proved exact/;
const EXTREMES: [string, Record<string, string | Buffer>, RegExp][] = [
  ["a chain of 100,000 unit rules", { chain: `${lines(100_000, (n) => `A${n} -> A${n + 1}`)}A100000 -> 'a'` }, PROVED],
  ["100,000 nested brackets", { brackets: `${JSGF}${nested(100_000, "(", "a", ")")};` }, /levels of nesting/],
  ["brackets just within the limit", { brackets: `${JSGF}${nested(999, "[x ", "a", "]")};` }, PROVED],
  ["64 rules that double", { doubling: `${lines(64, (n) => `A${n} -> A${n + 1} A${n + 1}`)}A64 -> 'a'` }, PROVED],
  ["a repeat of 10^9", { repeat: "#ABNF 1.0;\nroot $s;\n$s = a<1000000000>;" }, /error: .*limit/],
  [
    "an import cycle",
    {
      "a.gram": "#JSGF V1.0;\ngrammar a;\nimport <b.b>;\npublic <a> = x [<b>];",
      "b.gram": "#JSGF V1.0;\ngrammar b;\nimport <a.a>;\npublic <b> = y <a>;",
    },
    PROVED,
  ],
  ["a binary file", { binary: Buffer.from(Array.from({ length: 100_000 }, (_, n) => (n * n * 31 + 7) % 256)) }, /error: .*(binary|text)/],
  ["an empty file", { empty: "" }, /error: .*empty/],
  ["a meaning just within its depth", { "a.cfg": `S -> "a" => ${nested(190, "f(", "1", ")")}` }, PROVED],
  ["a meaning past its depth", { "a.cfg": `S -> "a" => ${nested(100_000, "f(", "1", ")")}` }, /error: .*(deep|nest)/],
  ["XML just within the limit", { "a.grxml": `<grammar xml:lang="en" root="s"><rule id="s">${nested(990, "<item>", "a", "</item>")}</rule></grammar>` }, PROVED],
  ["XML past the limit", { "a.grxml": `<grammar xml:lang="en" root="s"><rule id="s">${nested(1990, "<item>", "a", "</item>")}</rule></grammar>` }, /nest/],
  ["features past their depth", { "a.fcfg": `S${nested(10_000, "[F=", "a", "]")} -> 'a'` }, /error: .*(deep|nest)/],
];

for (const [name, files, wanted] of EXTREMES) {
  test(`${name} ends in a proof or a clear error`, async ({ user, page }) => {
    await user.opens(files);
    await expect(user.status).toBeEmpty();
    expect(await page.locator("#panel").innerText()).toMatch(wanted);
  });
}

test("a file of 1 GiB is refused", async ({ user, page }, info) => {
  writeFileSync(info.outputPath("huge"), "");
  truncateSync(info.outputPath("huge"), 2 ** 30);
  await page.locator("#picker").setInputFiles(info.outputPath("huge"));
  await expect(user.messages).toContainText(/error: .*limit/);
});

test("a tree is drawn up to the limit on its depth", async ({ user }) => {
  await user.writes('S -> "a" S | "b"');
  await user.views("Sentence");
  await user.enters("sentence", `${"a ".repeat(450)}b`);
  await expect(user.output.getByRole("img")).toHaveCount(2);
  await user.enters("sentence", `${"a ".repeat(1200)}b`);
  await expect(user.messages).toContainText("levels of nesting");
  await expect(user.status).toBeEmpty();
});

test("a crash gives a message and keeps the text", async ({ user, page }) => {
  await page.workers()[0]?.evaluate(() => (TextEncoder.prototype.encode = () => new WebAssembly.Memory({ initial: 2 ** 31 }) as never));
  await user.writes('S -> "kept"');
  await expect(user.status).toContainText("could not finish");
  await expect(user.editor).toHaveText('S -> "kept"');
  await user.chooses("level", "1");
  await expect(user.output).toContainText("proved exact");
});

test("markup in a word, a name and a link stays text", async ({ user, page }) => {
  const markup = "<img/src=x/onerror=alert(1)></script><b>";
  const files = [
    { name: `${markup}.csv`, content: `number,${markup},other\n1,${markup},a\n2,b,c\n` },
    { name: "b.cfg", content: `S -> "${markup}" => 1\n<b>` },
  ];
  await page.goto(link({ files, level: markup, view: "__proto__", sentence: markup, judgments: `*${markup}`, prose: markup, other: "b.cfg" }));
  await expect(page.locator("#main")).toHaveValue(`${markup}.csv`);
  for (const view of ["Lexicon", "Sentence", "Judgments", "Strings", "Table", "Compare", "Check"]) {
    await user.views(view);
    await expect(page.locator("#panel")).toContainText(markup);
    await expect(page.locator("img:not([src^='data:image/svg']), main b, main script")).toHaveCount(0);
    const images = await page.locator("img").evaluateAll((all: HTMLImageElement[]) => Promise.all(all.map((own) => own.decode().then(() => own.src))));
    images.forEach((source) => expect(decodeURIComponent(source)).not.toContain("<img"));
  }
});

test("a damaged link, and one that unpacks to too much, open the first example", async ({ user, page }) => {
  const files = [{ name: "a.cfg", content: 'S -> "a"' }];
  for (const address of [link({ files }).slice(0, -9), link({ files, prose: "a".repeat(40 << 20) }), link(null)]) {
    await page.goto("about:blank");
    await page.goto(address);
    await expect(user.status).toContainText("The link is damaged");
    await expect(user.output).toContainText("999 strings");
  }
});
