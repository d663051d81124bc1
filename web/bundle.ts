/** Puts the page, its scripts and the compressed WebAssembly into one file, which may load nothing else. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

function bundled(entry: string, define: Record<string, string> = {}): string {
  const loader = { ".cfg": "text", ".csv": "text", ".mg": "text" } as const;
  const { outputFiles } = buildSync({ entryPoints: [entry], bundle: true, minify: true, write: false, loader, define });
  return outputFiles.map((file) => file.text).join("");
}

const script = bundled("page/main.ts", { WORKER: JSON.stringify(bundled("page/worker.ts")) }).replaceAll("<!--", "\\x3c!--");
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const parts: Record<string, string> = {
  policy: policy.join("; "),
  style: bundled("page/style.css"),
  wasm: gzipSync(readFileSync("generated/mgc_web_bg.wasm"), { level: 9 }).toString("base64"),
  script,
};
const page = readFileSync("page/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name: string) => parts[name] ?? "");
mkdirSync("dist", { recursive: true });
writeFileSync("dist/mgc.html", page);
console.log(`web/dist/mgc.html: ${(Buffer.byteLength(page) / 2 ** 20).toFixed(2)} MiB`);
