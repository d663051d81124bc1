/** The requests that `src/request.rs` takes, and the answers of `src/tasks.rs`. */

export interface OpenFile {
  name: string;
  /** Bytes for a workbook, and for text that is not UTF-8 or too long to edit. */
  content: string | Uint8Array;
}

export interface Message {
  severity: "error" | "warning" | "note";
  message: string;
  rendered: string;
  file: string | null;
  line: number | null;
  columns: { start: number; end: number } | null;
}

export interface Item {
  exponent: string;
  /** The key is the category or licensee that the feature is or takes. */
  features: { text: string; key: string }[];
  meaning: string | null;
}

export interface Lexicon {
  summary: string | null;
  isGiven: boolean;
  count: number;
  features: number;
  bits: number;
  start: string;
  items: Item[];
  legend: [string, string][];
  formats: string[];
}

export type Drawing = Record<"text" | "svg" | "tex" | "json", string>;

export interface Meant {
  text: string;
  meanings: string[];
}

export interface Checked {
  findings?: number;
  strings?: { result: "equal" | "different" | "undecided"; proof?: string; equal_to?: number };
  meanings?: { result: "none" | "equal" | "different" | "undecided"; reason?: string } | null;
  differences?: {
    only_first: string[];
    only_second: string[];
    meanings: [string, string[], string[]][];
    is_all: boolean;
  } | null;
}

/** For each kind of task, its arguments and its answer. */
export interface Tasks {
  lexicon: [object, Lexicon];
  write: [{ format: string }, { text: string; symbols: string | null }];
  source: [object, { text: string; ending: string }];
  sentence: [
    { text: string; fold: boolean },
    { why: string } | { meanings: string[]; derivations: string; derived: Drawing | null; derivation: Drawing | null },
  ];
  find: [{ text: string }, Meant[]];
  judgments: [
    { text: string },
    { judgments: number; misses: { line: number; message: string; evidence: string | null }[] },
  ];
  strings: [{ value: string | null; seed: number | null }, { count: string; rows: Meant[] }];
  table: [
    object,
    { grammar: string; extension: string | null; questions: [number, string | null][]; rows: string[][]; csv: string },
  ];
  compare: [
    { others: string[]; common: boolean; breakdown: boolean },
    Record<"text" | "svg" | "csv" | "json" | "md" | "tex", string>,
  ];
  check: [{ other: string | null }, Checked];
}

export interface Settings {
  reading: { main: string; extend: number | null; start: string | null; join: string | null };
  language: string | null;
  compiling: { level: string; variant: string | null; seconds: number | null; keep: boolean };
}

export interface Reply<Answer> {
  languages: string[];
  messages: Message[];
  /** Null after an error. */
  answer: Answer | null;
}

/** The module comes with the first request, and the files whenever they have changed. */
export interface ToWorker {
  module?: WebAssembly.Module;
  files?: OpenFile[];
  request: string;
}

export type FromWorker = { progress: number } | { reply: string } | { crash: string };
