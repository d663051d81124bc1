/** A user at the page. Each test fails if the console shows an error, or the page asks the network for anything. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const PAGE = new URL("../dist/mgc.html", import.meta.url).href;

export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

/** What the command prints. */
export function mgc(...args: string[]): string {
  return execFileSync(process.env.MGC ?? inRepository("target/release/mgc"), args, { encoding: "utf8", stdio: "pipe" });
}

export class User {
  readonly output: Locator;
  readonly messages: Locator;
  readonly editor: Locator;
  readonly status: Locator;

  constructor(readonly page: Page) {
    this.output = page.locator("#output");
    this.messages = page.locator("#messages");
    this.editor = page.locator(".cm-content");
    this.status = page.locator("#status");
  }

  async waits(): Promise<void> {
    await expect(this.output).toHaveAttribute("aria-busy", "false");
  }

  async presses(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).first().click();
  }

  async views(name: string): Promise<void> {
    await this.page.locator("#views").getByText(name, { exact: true }).click();
    await this.waits();
  }

  async writes(text: string): Promise<void> {
    await this.editor.fill(text);
    await this.waits();
  }

  async enters(field: string, text: string): Promise<void> {
    await this.page.locator(`[name=${field}]:visible`).first().fill(text);
    await this.waits();
  }

  async chooses(field: string, value: string): Promise<void> {
    await this.page.locator(`select[name=${field}]`).selectOption(value);
    await this.waits();
  }

  async beginsToOpen(files: Record<string, string | Buffer>): Promise<void> {
    const given = Object.entries(files).map(([name, content]) => ({ name, mimeType: "", buffer: Buffer.from(content) }));
    await this.page.locator("#picker").setInputFiles(given);
    await expect(this.page.locator("#main")).toContainText(given[0]?.name ?? "");
  }

  async opens(files: Record<string, string | Buffer>): Promise<void> {
    await this.beginsToOpen(files);
    await this.waits();
  }

  async saves(button: Locator | string): Promise<{ name: string; text: string }> {
    const pressing = () => (typeof button === "string" ? this.presses(button) : button.click());
    const [download] = await Promise.all([this.page.waitForEvent("download", (own) => !own.suggestedFilename().endsWith(".syms")), pressing()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }
}

export const test = base.extend<{ user: User }>({
  user: async ({ page, context }, use) => {
    const faults: string[] = [];
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("request", (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
    context.on("dialog", (dialog) => faults.push(dialog.message()));
    const user = new User(page);
    await page.goto(PAGE);
    await user.waits();
    await use(user);
    expect(faults).toEqual([]);
  },
});
