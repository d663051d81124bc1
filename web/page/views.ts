/** The views. Each asks the library, and returns what to show. */

import { button, type Child, counted, element, lines, picture, prose, row, saveButtons, table } from "./dom";
import { lexiconView } from "./lexicon";
import type { Checked, Drawing, Meant, Tasks } from "./protocol";
import type { Fields, State } from "./state";

export interface Context {
  state: State;
  /** The main file's name without its ending. */
  stem: string;
  /** For random strings, if they are asked for. */
  seed: number | null;
  /** Shows the messages. After an error the answer is null. */
  ask<Kind extends keyof Tasks>(kind: Kind, task: Tasks[Kind][0]): Promise<Tasks[Kind][1] | null>;
  /** Runs further work, and shows a failure of it. */
  attempt(work: () => Promise<void>): void;
  open(name: string, text: string): void;
  change(fields: Partial<Fields>): void;
}

function heading(text: string, verdict = ""): HTMLElement {
  return element("h2", { class: verdict }, text);
}

function meant(label: string, rows: Meant[]): HTMLElement {
  const hasMeanings = rows.some((own) => own.meanings.length > 0);
  const cells = rows.map(({ text, meanings }) => row([text || "ε", ...(hasMeanings ? [meanings.join(" or ")] : [])]));
  return table(label, hasMeanings ? ["String", "Meaning"] : ["String"], cells);
}

function tree(title: string, stem: string, drawing: Drawing | null): Child[] {
  if (!drawing) {
    return [];
  }
  const forms: [string, string, string][] = [
    ["SVG", "svg", drawing.svg],
    ["LaTeX", "tex", drawing.tex],
    ["JSON", "json", drawing.json],
    ["Text", "txt", drawing.text],
  ];
  const asText = element("details", {}, element("summary", {}, "As text"), lines(`${title} as text`, drawing.text));
  return [element("h3", {}, title), picture(title, drawing.svg), saveButtons(stem, title.toLowerCase(), forms), asText];
}

async function sentenceView({ ask, state, stem }: Context): Promise<Child[]> {
  if (state.sentence.trim() === "") {
    const strings = await ask("strings", { value: null, seed: null });
    const some = strings?.rows.slice(0, 3).map((own) => `“${own.text}”`);
    return some ? [prose(`Type a sentence, such as ${some.join(" or ")}.`)] : [];
  }
  const parse = await ask("sentence", { text: state.sentence.trim(), fold: state.fold });
  if (!parse) {
    return [];
  }
  if ("why" in parse) {
    return [heading("Rejected", "bad"), prose(parse.why)];
  }
  return [
    heading(parse.meanings.length > 0 ? `Accepted, meaning ${parse.meanings.join(" or ")}` : "Accepted", "good"),
    parse.derivations !== "1" && prose(`It has ${parse.derivations} derivations, of which this is the first.`),
    ...tree("Derived tree", `${stem}-tree`, parse.derived),
    ...tree("Derivation", `${stem}-derivation`, parse.derivation),
  ];
}

async function judgmentsView({ ask, state }: Context): Promise<Child[]> {
  const tested = state.judgments.trim() === "" ? null : await ask("judgments", { text: state.judgments });
  if (!tested) {
    return [];
  }
  const misses = tested.misses.slice(0, 100).flatMap(({ line, message, evidence }) => [
    element("h3", {}, `Line ${line}: ${message}`),
    evidence !== null && element("pre", { class: "evidence" }, evidence.trimEnd()),
  ]);
  const verdict = misses.length > 0 ? "bad" : "good";
  return [heading(`${counted(tested.judgments, "judgment")}, ${tested.misses.length} missed`, verdict), ...misses];
}

async function stringsView({ ask, state, seed }: Context): Promise<Child[]> {
  const found = state.prose.trim() === "" ? null : await ask("find", { text: state.prose });
  const value = state.value.trim() || null;
  const strings = await ask("strings", { value, seed });
  const isPart = strings && (seed !== null || strings.count !== String(strings.rows.length));
  return [
    found && heading(`${counted(found.length, "string")} found in the text`),
    found && found.length > 0 && meant("What was found", found),
    strings && heading(`${counted(strings.count, "string")} ${value === null ? "in the language" : `with the meaning ${value}`}`),
    isPart && prose(`These are ${strings.rows.length} ${seed === null ? "of the shortest" : "drawn at random"}.`),
    strings && strings.rows.length > 0 && meant("The strings", strings.rows),
  ];
}

async function tableView({ ask, state, stem, open }: Context): Promise<Child[]> {
  const learned = await ask("table", {});
  if (!learned) {
    return [prose("This view is for a table of numbers and their words. The example “Numerals from notes” is one.")];
  }
  const [headings = [], ...rows] = learned.rows;
  const questions = learned.questions.map(([number, guess]) => row([String(number), guess ?? "no guess"]));
  const name = `${stem}${state.language && `-${state.language}`}`;
  const saving = saveButtons(`${name}-learned`, "the grammar", [["Grammar", "cfg", learned.grammar]]);
  saving.append(button("Open it in the editor", () => open(`${name}-learned.cfg`, learned.grammar)));
  return [
    heading(learned.extension === null ? "A grammar with just the rows of the table" : "The table, continued"),
    prose(learned.extension ?? "Nothing is guessed. To predict further numerals, fill in “Continue to”."),
    rows.length > 0 && element("h3", {}, rows.length < 1000 ? "The rows" : "The first rows"),
    rows.length > 0 && table("The rows", headings, rows.map((cells) => row(cells, { class: cells[2] ?? "" }))),
    rows.length > 0 && saveButtons(`${name}-rows`, "the rows", [["CSV", "csv", learned.csv]]),
    learned.extension !== null && element("h3", {}, questions.length > 0 ? "What to ask a speaker next" : "Nothing is in doubt"),
    questions.length > 0 && table("What to ask next", ["Number", "Predicted"], questions),
    element("h3", {}, "The grammar"),
    lines("The learned grammar", learned.grammar),
    saving,
  ];
}

async function compareView({ ask, state, stem }: Context): Promise<Child[]> {
  const others = state.files.map((file) => file.name).filter((name) => name !== state.main);
  const sizes = await ask("compare", { others, common: state.common, breakdown: state.breakdown });
  if (!sizes) {
    return [];
  }
  const forms = { SVG: "svg", CSV: "csv", JSON: "json", Markdown: "md", LaTeX: "tex" } as const;
  return [
    heading("Each language of the open files"),
    picture("The chart of sizes, which the table below gives in figures", sizes.svg),
    saveButtons(`${stem}-sizes`, "the sizes", Object.entries(forms).map(([label, ending]) => [label, ending, sizes[ending]])),
    lines("The sizes", sizes.text),
  ];
}

function verdict({ strings, meanings }: Checked): HTMLElement {
  if (strings?.result === "different") {
    return heading("The languages differ", "bad");
  }
  if (meanings?.result === "different") {
    return heading("The meanings differ", "bad");
  }
  if (strings?.result !== "equal") {
    return heading(`Undecided: they agree on all strings of up to ${strings?.equal_to} characters, but no proof was found`);
  }
  const ofMeanings = { equal: ", with the same meanings", none: "", undecided: `. Meanings: ${meanings?.reason}` };
  return heading(`Proved equal: ${strings.proof}${ofMeanings[meanings?.result ?? "none"]}`, meanings?.result === "undecided" ? "" : "good");
}

async function checkView({ ask, state }: Context): Promise<Child[]> {
  const checked = await ask("check", { other: state.other || null });
  if (!checked) {
    return [];
  }
  if (checked.findings !== undefined) {
    const found = checked.findings > 0 ? heading(`${counted(checked.findings, "finding")}, shown above`, "bad") : heading("No mistakes found", "good");
    return [found, prose("To see what an edit changes, press “Duplicate”, edit the copy, and check it against the first file.")];
  }
  const { differences } = checked;
  const listed = (meanings: string[]): string => meanings.join(" or ") || "nothing";
  const rows = differences && [
    ...differences.only_first.map((text) => row([text || "ε", `only in ${state.main}`])),
    ...differences.only_second.map((text) => row([text || "ε", `only in ${state.other}`])),
    ...differences.meanings.map(([text, ours, theirs]) => row([text || "ε", `means ${listed(ours)} here, and ${listed(theirs)} in ${state.other}`])),
  ];
  const hasRows = rows !== null && rows !== undefined && rows.length > 0;
  return [
    verdict(checked),
    hasRows && table("The differences", ["String", "Difference"], rows),
    hasRows && prose(differences?.is_all ? "There are no others." : "There may be more."),
  ];
}

export const VIEWS = new Map<string, (context: Context) => Promise<Child[]>>([
  ["lexicon", lexiconView],
  ["sentence", sentenceView],
  ["judgments", judgmentsView],
  ["strings", stringsView],
  ["table", tableView],
  ["compare", compareView],
  ["check", checkView],
]);
