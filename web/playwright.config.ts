import { execSync } from "node:child_process";

import { defineConfig } from "@playwright/test";

export default defineConfig({
  timeout: 180_000,
  expect: { timeout: 120_000 },
  workers: 1,
  reporter: "list",
  use: {
    offline: true,
    launchOptions: { executablePath: process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim() },
  },
  projects: [
    { name: "tests", testDir: "tests" },
    { name: "bench", testDir: ".", testMatch: "bench.ts" },
  ],
});
