/** Opening the user's files, and naming new ones. */

import type { OpenFile } from "./protocol";

/** One byte more than the library reads is enough for it to refuse a file. */
const MOST_READ = (32 << 20) + 1;
const MOST_EDITED = 4 << 20;

/** Only UTF-8 goes into the editor. The library reads any other encoding, and workbooks, from the bytes. */
export async function opened(file: File): Promise<OpenFile> {
  const bytes = new Uint8Array(await file.slice(0, MOST_READ).arrayBuffer());
  try {
    const isText = bytes.length <= MOST_EDITED && !bytes.includes(0);
    return { name: file.name, content: isText ? new TextDecoder("utf-8", { fatal: true }).decode(bytes) : bytes };
  } catch {
    return { name: file.name, content: bytes };
  }
}

/** Of files that come together, the one to show: for a CLDF data set its forms. */
export function likelyMain(files: OpenFile[]): OpenFile | undefined {
  return files.find((file) => file.name === "forms.csv") ?? files.find((file) => file.name.endsWith("metadata.json")) ?? files[0];
}

export function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^.]*$/, "");
}

/** The name, with a number in it if a file has it already. */
export function freeName(name: string, files: OpenFile[]): string {
  const stem = stemOf(name);
  let free = name;
  for (let number = 2; files.some((file) => file.name === free); number++) {
    free = `${stem}-${number}${name.slice(stem.length)}`;
  }
  return free;
}
