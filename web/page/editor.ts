/** The editor. Its colours go by the look of the text alone: what the text means is for the library to say. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import type { Message } from "./protocol";

const TOKENS: [RegExp, string | null][] = [
  [/^(#|\/\/).*/, "comment"],
  [/^("(\\.|[^"\\])*"|'[^']*')/, "string"],
  [/^%\w+/, "keyword"],
  [/^(-+>|→|<-|::=?|\||=>(?=\s))/, "operator"],
  [/^\$?\d+(?![\p{L}\d])/u, "number"],
  [/^(=>|<==|[=+*-])\p{L}[\p{L}\p{M}\d_']*/u, "typeName"],
  [/^[\p{L}\p{M}\d_]+(-[\p{L}\p{M}]+|')*/u, null],
];

function token(stream: StringStream): string | null {
  const found = TOKENS.find(([pattern]) => stream.match(pattern));
  if (!found) {
    stream.next();
  }
  return found?.[1] ?? null;
}

export class Editor {
  private readonly view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly onEdit: (text: string) => void,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Shows another file, with a new history of edits. */
  open(text: string): void {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      StreamLanguage.define({ token }),
      syntaxHighlighting(classHighlighter),
      EditorView.contentAttributes.of({ "aria-label": "The grammar, lexicon or table", tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && this.onEdit(update.state.doc.toString())),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** The library counts characters, and the editor UTF-16 units. */
  private place({ line, columns }: Message): { from: number; to: number } | null {
    const { doc } = this.view.state;
    if (line === null || columns === null || line > doc.lines) {
      return null;
    }
    const { from, text } = doc.line(line);
    const at = (column: number): number => from + Array.from(text.slice(0, 2 * column)).slice(0, column).join("").length;
    return { from: at(columns.start), to: at(columns.end) };
  }

  mark(messages: Message[]): void {
    const marks = messages.flatMap((own): Diagnostic[] => {
      const place = this.place(own);
      return place ? [{ ...place, severity: own.severity === "note" ? "info" : own.severity, message: own.message }] : [];
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  goTo(message: Message): void {
    const place = this.place(message);
    if (place) {
      this.view.dispatch({ selection: { anchor: place.from, head: place.to }, scrollIntoView: true });
      this.view.focus();
    }
  }
}
