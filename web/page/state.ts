/** All that the user has entered, and how it is kept in the browser's history and in a link. */

import { fromBase64 } from "./engine";
import type { OpenFile, Settings } from "./protocol";

/** Each is the value of the control that has its name. */
export const DEFAULTS = {
  main: "",
  view: "lexicon",
  language: "",
  level: "g",
  variant: "",
  keep: true,
  extend: "",
  start: "",
  join: "",
  seconds: "",
  sentence: "",
  fold: true,
  judgments: "",
  value: "",
  prose: "",
  common: false,
  breakdown: true,
  other: "",
};

export type Fields = typeof DEFAULTS;
/** `files` is replaced, and never changed, so that the engine can tell whether it has them. */
export type State = Fields & { files: OpenFile[] };

/** A link may come from anyone, so it unpacks to at most this. */
const MOST_UNPACKED = 32 << 20;
/** Browsers take addresses of about twice this length. */
const LONGEST_LINK = 1 << 20;
const LINK = "#z=";

export function settings(state: State): Settings {
  const whole = (text: string): number | null => (/^[1-9]\d{0,14}$/.test(text) ? Number(text) : null);
  const join = state.join === "none" ? "" : state.join === "space" ? " " : null;
  return {
    reading: { main: state.main, extend: whole(state.extend), start: state.start || null, join },
    language: state.language || null,
    compiling: { level: state.level, variant: state.variant || null, seconds: whole(state.seconds.slice(0, 6)), keep: state.keep },
  };
}

/** Takes from anything the fields that have the right types. */
export function validated(saved: unknown): State | null {
  const given: Record<string, unknown> = Object(saved);
  const isFile = (file: Partial<OpenFile> | null): file is OpenFile =>
    typeof file?.name === "string" && (typeof file.content === "string" || file.content instanceof Uint8Array);
  const files = Array.isArray(given.files) ? given.files.filter(isFile) : [];
  const fields = Object.entries(DEFAULTS).map(([name, usual]) => [name, typeof given[name] === typeof usual ? given[name] : usual]);
  const state: State = { ...DEFAULTS, ...Object.fromEntries(fields), files };
  const main = files.find((file) => file.name === state.main) ?? files[0];
  return main ? { ...state, main: main.name } : null;
}

function toBase64(bytes: Uint8Array): string {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += 8192) {
    pieces.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  }
  return btoa(pieces.join(""));
}

/** The part of an address from `#` on, or null if the files are too large for one. */
export async function toLink(state: State): Promise<string | null> {
  if (state.files.reduce((sum, file) => sum + file.content.length, 0) > 8 * LONGEST_LINK) {
    return null;
  }
  const json = JSON.stringify(state, (_, value) => (value instanceof Uint8Array ? { base64: toBase64(value) } : value));
  const packed = new Blob([json]).stream().pipeThrough(new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await new Response(packed).arrayBuffer()));
  return text.length > LONGEST_LINK ? null : LINK + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Null if it is no link of this page. A damaged one throws. */
export async function fromLink(hash: string): Promise<State | null> {
  if (!hash.startsWith(LINK)) {
    return null;
  }
  const bytes = fromBase64(hash.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/"));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = unpacked.pipeThrough(new TextDecoderStream()).getReader();
  let json = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    json += piece.value;
    if (json.length > MOST_UNPACKED) {
      throw new Error("it unpacks to too much");
    }
  }
  const state = validated(JSON.parse(json, (_, value) => (typeof value?.base64 === "string" ? fromBase64(value.base64) : value)));
  if (!state) {
    throw new Error("it holds no file");
  }
  return state;
}
