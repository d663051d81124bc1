/** The view of the lexicon: its sizes, what was proved, and its items. */

import { button, type Child, counted, element, isolated, prose, row, save, table } from "./dom";
import type { Item, Lexicon } from "./protocol";
import type { Context } from "./views";

/** Other notations are saved with their own name as the ending. */
const ENDINGS: Record<string, string> = { plain: "mg", prolog: "pl", latex: "tex", mgtdb: "py", table: "tsv" };
const HINT = "Point at a feature, or tab to it, to see what it stands for and which items match it.";

const GLOSSARY = `=x selects a phrase of the category x, and +f attracts one that has -f. ε is silent, and ␣ is a space.
A link is a silent item that lets one category stand for another. Remove and select adapters are silent items that take licensees off.
nix is an empty word. An item selects it first, so that its next phrase stands on the left.
Proved exact means that the lexicon has all the strings of your file, and no others. Bits measure the length of its description.`;

function exponent({ exponent }: Item): string {
  if (exponent === "") {
    return "ε";
  }
  return exponent.replace(/^ +| +$/g, (spaces) => "␣".repeat(spaces.length));
}

function items(lexicon: Lexicon): HTMLElement[] {
  const legend = new Map(lexicon.legend);
  const explained = element("p", { class: "legend", "aria-live": "polite" }, HINT);
  const hasMeanings = lexicon.items.some((item) => item.meaning !== null);
  const features = lexicon.items.map((item) =>
    item.features.map(({ text, key }) => element("button", { type: "button", class: "feature", tabindex: "-1", "data-key": key }, isolated(text))),
  );
  const rows = lexicon.items.map((item, place) => {
    const own = element("span", {}, ...(features[place] ?? []));
    return row([exponent(item), own, ...(hasMeanings ? [item.meaning ?? ""] : [])]);
  });
  const all = features.flat();
  const point = (key: string): void => {
    all.forEach((feature) => feature.classList.toggle("matching", feature.dataset.key === key));
    const matching = lexicon.items.filter((item) => item.features.some((feature) => feature.key === key));
    const names = [...new Set(matching.map(exponent))];
    const shown = `${counted(matching.length, "item")}: ${names.slice(0, 8).join(", ")}${names.length > 8 ? ", …" : ""}`;
    explained.replaceChildren(element("b", {}, isolated(key)), " ", isolated(legend.get(key) ?? ""), element("br", {}), isolated(shown));
  };
  // The features are one stop of the tab key, and the arrow keys move among them.
  all.forEach((feature, place) => {
    feature.tabIndex = place === 0 ? 0 : -1;
    feature.onfocus = feature.onpointerenter = () => point(feature.dataset.key ?? "");
    feature.onkeydown = (event) => {
      const own = features.findIndex((those) => those.includes(feature));
      const next = { ArrowRight: all[place + 1], ArrowLeft: all[place - 1], ArrowDown: features[own + 1]?.[0], ArrowUp: features[own - 1]?.[0] }[event.key];
      if (next) {
        event.preventDefault();
        next.focus();
      }
    };
  });
  return [explained, table("The items", ["Exponent", "Features", ...(hasMeanings ? ["Meaning"] : [])], rows)];
}

function saving(lexicon: Lexicon, context: Context): HTMLElement {
  const format = element("select", { id: "format" }, ...lexicon.formats.map((name) => element("option", {}, name)));
  format.value = "plain";
  const write = async (): Promise<void> => {
    const written = await context.ask("write", { format: format.value });
    const name = `${context.stem}-lexicon.${ENDINGS[format.value] ?? format.value}`;
    if (written) {
      save(name, written.text);
    }
    if (written?.symbols) {
      save(`${name}.syms`, written.symbols);
    }
  };
  return element("div", { class: "row" }, element("label", { for: "format" }, "Notation"), format, button("Save the lexicon", () => context.attempt(write)));
}

export async function lexiconView(context: Context): Promise<Child[]> {
  const lexicon = await context.ask("lexicon", {});
  if (!lexicon) {
    return [];
  }
  const [sizes, ...proved] = lexicon.summary?.split("\n") ?? [`${counted(lexicon.count, "item")}, ${counted(lexicon.features, "feature")}`];
  const compiling = lexicon.summary === null ? button("Compile it", () => context.change({ keep: false })) : button("Show it as written", () => context.change({ keep: true }));
  return [
    element("h2", {}, `${sizes}, ${counted(lexicon.bits, "bit")}`),
    prose(proved.join("\n") || "This is the lexicon as it is written."),
    element("details", {}, element("summary", {}, "How to read this"), prose(GLOSSARY)),
    lexicon.isGiven && compiling,
    saving(lexicon, context),
    ...items(lexicon),
    lexicon.items.length < lexicon.count && prose(`These are the first ${lexicon.items.length}. Save the lexicon to see all.`),
  ];
}
