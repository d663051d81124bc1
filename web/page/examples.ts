/** The examples, all model-written. The page opens on the first. */

import clock from "../../corpora/sorbian-clock.cfg";
import notes from "../examples/notes.csv";
import numerals from "../examples/numerals.cfg";
import questions from "../examples/questions.mg";
import { DEFAULTS, type Fields, type State } from "./state";

function example(name: string, content: string, fields: Partial<Fields>): State {
  return { ...DEFAULTS, ...fields, main: name, files: [{ name, content }] };
}

export const EXAMPLES = {
  numerals: example("numerals.cfg", numerals, {
    sentence: "two hundred and fifty-six",
    judgments: "forty-two\t42\n*fourty-two\n*twenty-ten\none thousand\n",
    prose: "Twenty-one guns, and a hundred and one dalmatians.",
  }),
  clock: example("sorbian-clock.cfg", clock, {
    sentence: "wječor štwórć na sedmich",
    judgments: "wječor štwórć na sedmich\t18:15\n*štwórć wječor na sedmich\n",
    value: "18:15",
  }),
  notes: example("notes.csv", notes, {
    view: "table",
    language: "Indonesian",
    extend: "999",
    common: true,
    sentence: "empat ratus tiga puluh satu",
  }),
  questions: example("questions.mg", questions, {
    view: "sentence",
    variant: "head-movement",
    sentence: "which book will Mary read",
    judgments: "who will Mary like\n*Mary will like who\nwho can Omar say that Mary will like\n",
  }),
};
