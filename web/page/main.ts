/** Starts the page, and gives its buttons their actions. */

import { App } from "./app";
import { byId, save } from "./dom";
import { unpackModule } from "./engine";
import { EXAMPLES } from "./examples";
import { likelyMain, opened } from "./files";
import { DEFAULTS, fromLink, type State, validated } from "./state";

/** What was there before a reload, or else what the link holds, or else the first example. */
async function stateOfTheAddress(): Promise<[State, string]> {
  try {
    return [validated(history.state) ?? (await fromLink(location.hash)) ?? { ...EXAMPLES.numerals }, ""];
  } catch {
    return [{ ...EXAMPLES.numerals }, "The link is damaged, perhaps cut short, so this is the first example."];
  }
}

/** A new entry in the history, so that the browser's back button brings back what was there. */
function replace(app: App, state: State): void {
  app.remember();
  history.pushState(null, "", "#");
  app.load(state);
}

async function openFiles(app: App, list: FileList | null | undefined): Promise<void> {
  const given = await Promise.all([...(list ?? [])].map(opened)).catch(() => {
    app.say("That could not be read. Open the files of a folder, and not the folder itself.");
    return [];
  });
  const main = likelyMain(given);
  if (!main) {
    return;
  }
  const isExample = (content: unknown): boolean => Object.values(EXAMPLES).some((own) => own.files[0]?.content === content);
  const kept = app.state.files.filter((file) => !isExample(file.content) && !given.some((own) => own.name === file.name));
  const fields = kept.length > 0 ? { ...app.state, start: "", keep: true } : DEFAULTS;
  replace(app, { ...fields, main: main.name, files: [...kept, ...given] });
}

async function share(app: App): Promise<void> {
  if (!(await app.writeLink())) {
    return app.say("The files are too large for a link.");
  }
  try {
    await navigator.clipboard.writeText(location.href);
    app.say("The link is copied. It holds your files and options.");
  } catch {
    app.say("The address bar has the link. It holds your files and options.");
  }
}

/** A tab stands between a sentence and its meaning, but the tab key must move on. */
function insertTab(): void {
  const area = byId("judgments", HTMLTextAreaElement);
  area.setRangeText("\t", area.selectionStart, area.selectionEnd, "end");
  area.dispatchEvent(new Event("input"));
  area.focus();
}

function connect(app: App): void {
  const picker = byId("picker", HTMLInputElement);
  const actions: Record<string, () => void> = {
    open: () => picker.click(),
    new: () => app.add("new.cfg", 'S -> "hello" Name\nName -> "world" | "there"\n', { extend: "", start: "" }),
    duplicate: () => app.add(app.main.name, app.main.content, { other: app.main.name }),
    save: () => save(app.main.name, app.main.content),
    close: () => {
      const files = app.state.files.filter((file) => file !== app.main);
      replace(app, { ...app.state, files, main: files[0]?.name ?? "" });
    },
    share: () => void share(app),
    stop: () => app.stop(),
    random: () => app.drawAtRandom(),
    "as-text": () => app.editAsText(),
    tab: insertTab,
  };
  for (const [name, example] of Object.entries(EXAMPLES)) {
    actions[`example-${name}`] = () => replace(app, { ...example });
  }
  Object.entries(actions).forEach(([id, action]) => (byId(id, HTMLButtonElement).onclick = action));
  picker.onchange = () => void openFiles(app, picker.files).then(() => (picker.value = ""));
  // Files go to the page, also where they are dropped on the editor.
  const onFiles = (action: (event: DragEvent) => void) => (event: DragEvent) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      event.stopPropagation();
      action(event);
    }
  };
  addEventListener("dragover", onFiles(() => undefined), true);
  addEventListener("drop", onFiles((event) => void openFiles(app, event.dataTransfer?.files)), true);
  addEventListener("beforeunload", () => app.remember());
  addEventListener("popstate", async () => {
    const [state, remark] = await stateOfTheAddress();
    app.load(state);
    app.say(remark);
  });
}

async function start(): Promise<void> {
  const [module, [state, remark]] = await Promise.all([unpackModule(byId("wasm", HTMLElement).textContent), stateOfTheAddress()]);
  const app = new App(module, state);
  connect(app);
  app.say(remark);
}

start().catch((error) => (byId("status", HTMLElement).textContent = `This browser cannot run mgc: ${error}`));
