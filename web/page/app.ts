/** Keeps the controls, the editor and the view in step with the state. */

import { button, byId, element, present } from "./dom";
import { Editor } from "./editor";
import { Engine, Stopped } from "./engine";
import { freeName, stemOf } from "./files";
import type { Message, OpenFile } from "./protocol";
import { DEFAULTS, type Fields, settings, type State, toLink } from "./state";
import { type Context, VIEWS } from "./views";

/** How long typing must pause before work begins, and before the address is written. */
const PAUSE_MS = 200;
const MOST_MESSAGES = 30;

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function fill(select: HTMLSelectElement, choices: string[], chosen: string, first?: string): void {
  const options = choices.map((name) => element("option", { value: name }, name));
  select.replaceChildren(...present([first !== undefined && element("option", { value: "" }, first), ...options]));
  select.value = chosen;
}

export class App {
  private readonly engine: Engine;
  private readonly editor = new Editor(byId("editor", HTMLElement), (text) => this.edit(text));
  private readonly output = byId("output", HTMLElement);
  private readonly controls = [...document.querySelectorAll<Control>("[name]:not(meta)")].filter((own) => own.name in DEFAULTS);
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** Counts the changes, so that an answer to an earlier state is dropped. */
  private turn = 0;
  private seed: number | null = null;

  constructor(
    module: WebAssembly.Module,
    public state: State,
  ) {
    this.engine = new Engine(module, (share) => this.showProgress(share));
    for (const control of this.controls) {
      control.oninput = () => {
        const isBox = control instanceof HTMLInputElement && control.type === "checkbox";
        // Whoever chooses a level wants to see it, also for a lexicon.
        const keep = this.state.keep && control.name !== "level" && control.name !== "variant";
        this.change({ keep, [control.name]: isBox ? control.checked : control.value });
      };
    }
    this.load(state);
  }

  get main(): OpenFile {
    return this.state.files.find((file) => file.name === this.state.main) ?? { name: this.state.main, content: "" };
  }

  /** Replaces the whole state. */
  load(state: State): void {
    this.state = state;
    this.openMain();
    this.update(true, 0);
  }

  change(fields: Partial<Fields>): void {
    const before = this.state;
    this.state = { ...before, ...fields };
    if (this.state.main !== before.main) {
      this.state.other = this.state.other === this.state.main ? before.main : this.state.other;
      this.openMain();
    }
    this.seed = null;
    const isNew = JSON.stringify(settings(before)) !== JSON.stringify(settings(this.state));
    this.update(isNew || this.state.view !== before.view, "view" in fields ? 0 : PAUSE_MS);
  }

  /** Adds a file under a free name, and shows it. */
  add(name: string, content: OpenFile["content"], fields: Partial<Fields> = {}): void {
    const file = { name: freeName(name, this.state.files), content };
    this.load({ ...this.state, ...fields, main: file.name, files: [...this.state.files, file] });
  }

  drawAtRandom(): void {
    this.seed = Math.floor(Math.random() * 2 ** 32);
    this.update(false, 0);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.turn++;
    this.engine.stop();
    this.say("Stopped. Your text is kept. A lower level is quicker, and “More options” has a time limit.");
    this.output.replaceChildren(button("Run it again", () => this.update(true, 0)));
    this.output.ariaBusy = "false";
  }

  editAsText(): void {
    const context = this.context();
    context.attempt(async () => {
      const source = await context.ask("source", {});
      if (source) {
        this.add(`${context.stem}.${source.ending}`, source.text);
      }
    });
  }

  say(text: string): void {
    byId("status", HTMLElement).textContent = text;
  }

  /** The history holds the state for a reload, whatever its size. */
  remember(address?: string): void {
    try {
      history.replaceState(this.state, "", address);
    } catch {
      this.say("This browser cannot keep so much for a reload. Save your files.");
    }
  }

  /** Puts the link into the address bar, and says whether there is one. */
  async writeLink(): Promise<boolean> {
    const { state } = this;
    const link = await toLink(state);
    if (state === this.state) {
      this.remember(link ?? "#");
    }
    return link !== null;
  }

  private openMain(): void {
    const { content } = this.main;
    this.editor.open(typeof content === "string" ? content : "");
    byId("editor", HTMLElement).hidden = typeof content !== "string";
    byId("binary", HTMLElement).hidden = typeof content === "string";
  }

  private edit(content: string): void {
    const files = this.state.files.map((file) => (file.name === this.state.main ? { ...file, content } : file));
    this.state = { ...this.state, files };
    this.update(true, PAUSE_MS);
  }

  /** With `outdates`, the work in hand is of no further use. Otherwise it may be the compiling that the next needs. */
  private update(outdates: boolean, delay: number): void {
    this.turn++;
    this.say("");
    this.showControls();
    this.output.ariaBusy = "true";
    clearTimeout(this.timer);
    if (outdates) {
      this.engine.stop();
    }
    this.timer = setTimeout(() => {
      this.engine.dropWaiting();
      void this.writeLink();
      const context = this.context();
      const view = VIEWS.get(this.state.view) ?? (async () => []);
      context.attempt(async () => {
        this.showMessages([]);
        this.output.replaceChildren(...present(await view(context)));
      });
    }, delay);
  }

  private context(): Context {
    const { turn, state, seed } = this;
    const messages = new Map<string, Message>();
    return {
      state,
      seed,
      stem: stemOf(state.main),
      open: (name, text) => this.add(name, text, { extend: "", view: "lexicon" }),
      change: (fields) => this.change(fields),
      ask: async (kind, task) => {
        const reply = await this.engine.ask(state.files, settings(state), kind, task);
        if (turn !== this.turn) {
          throw new Stopped();
        }
        reply.messages.forEach((message) => messages.set(message.rendered, message));
        this.showMessages([...messages.values()]);
        const languages = byId("language", HTMLSelectElement);
        fill(languages, reply.languages, reply.languages.includes(state.language) ? state.language : (reply.languages[0] ?? ""));
        byId("languages", HTMLElement).hidden = reply.languages.length === 0;
        return reply.answer;
      },
      attempt: (work) => void this.attempt(work, turn),
    };
  }

  private async attempt(work: () => Promise<void>, turn: number): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Stopped)) {
        this.output.replaceChildren();
        this.say(`mgc could not finish this, perhaps for lack of memory. Your text is kept. (${error})`);
      }
    }
    if (turn === this.turn) {
      this.output.ariaBusy = "false";
    }
  }

  private showControls(): void {
    const { state } = this;
    const names = state.files.map((file) => file.name);
    const others = names.filter((name) => name !== state.main);
    state.other = others.includes(state.other) ? state.other : "";
    state.view = VIEWS.has(state.view) ? state.view : DEFAULTS.view;
    fill(byId("main", HTMLSelectElement), names, state.main);
    fill(byId("other", HTMLSelectElement), others, state.other, "nothing: look for mistakes");
    for (const control of this.controls) {
      const value = state[control.name as keyof Fields];
      if (control instanceof HTMLInputElement && (control.type === "checkbox" || control.type === "radio")) {
        control.checked = value === true || value === control.value;
      } else if (control.value !== value) {
        control.value = String(value);
      }
    }
    // A link may name a level or a variant that there is none of.
    for (const name of ["level", "variant"] as const) {
      const select = byId(name, HTMLSelectElement);
      state[name] = select.value = select.selectedIndex < 0 ? DEFAULTS[name] : select.value;
    }
    document.querySelectorAll<HTMLElement>("[data-view]").forEach((part) => (part.hidden = part.dataset.view !== state.view));
    byId("close", HTMLButtonElement).disabled = names.length < 2;
  }

  private showMessages(messages: Message[]): void {
    const own = messages.filter((message) => message.file === this.state.main);
    const entry = (message: Message): HTMLElement => {
      const help = /^\s*= help: (.*)/m.exec(message.rendered)?.[1];
      const place = own.includes(message) ? button(`Line ${message.line}`, () => this.editor.goTo(message)) : message.file && `${message.file}, line ${message.line}:`;
      const text = `${message.severity}: ${message.message}`;
      return element("li", { class: message.severity }, place, " ", element("bdi", {}, text), help !== undefined && element("small", {}, help));
    };
    const isError = (message: Message): number => Number(message.severity === "error");
    const first = messages.toSorted((a, b) => isError(b) - isError(a)).slice(0, MOST_MESSAGES);
    const more = messages.length > first.length && element("li", {}, `${messages.length - first.length} more`);
    byId("messages", HTMLElement).replaceChildren(...present([...first.map(entry), more]));
    this.editor.mark(own);
  }

  private showProgress(share: number | null): void {
    const bar = byId("progress", HTMLProgressElement);
    byId("working", HTMLElement).classList.toggle("busy", share !== null);
    if (share === null || Number.isNaN(share)) {
      bar.removeAttribute("value");
    } else {
      bar.value = share;
    }
  }
}
