/** Small parts of the page. Users' text only ever becomes a text node, an attribute's value, or part of an image. */

export type Child = Node | string | null | false;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...present(children));
  return made;
}

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== null && child !== false);
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${id}`);
  }
  return found;
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const made = element("button", { type: "button" }, label);
  made.onclick = action;
  return made;
}

/** Text that keeps its own direction. */
export function isolated(text: string): HTMLElement {
  return element("bdi", {}, text);
}

/** What may be wider than the page scrolls by itself, also by keyboard. */
export function scrolling(label: string, child: Node): HTMLElement {
  return element("div", { class: "scrolling", tabindex: "0", role: "group", "aria-label": label }, child);
}

export function lines(label: string, text: string): HTMLElement {
  return scrolling(label, element("pre", {}, text.trimEnd()));
}

export function prose(text: string): HTMLElement {
  return element("p", { class: "prose" }, text);
}

export function table(label: string, headings: string[], rows: HTMLElement[]): HTMLElement {
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  return scrolling(label, element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows)));
}

export function row(cells: Child[], attributes: Record<string, string> = {}): HTMLElement {
  return element("tr", attributes, ...cells.map((cell) => element("td", {}, typeof cell === "string" ? isolated(cell) : cell)));
}

export function picture(label: string, svg: string): HTMLElement {
  return scrolling(label, element("img", { alt: label, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }));
}

export function save(name: string, content: string | Uint8Array): void {
  const address = URL.createObjectURL(new Blob([typeof content === "string" ? content : content.slice()]));
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** A button for each form of one thing, by the ending of its file. */
export function saveButtons(stem: string, what: string, forms: [string, string, string][]): HTMLElement {
  const each = forms.map(([label, ending, text]) => button(label, () => save(`${stem}.${ending}`, text)));
  return element("div", { class: "row", role: "group", "aria-label": `Save ${what}` }, element("span", {}, "Save as"), ...each);
}

export function counted(count: number | string, noun: string): string {
  return `${count} ${noun}${String(count) === "1" ? "" : "s"}`;
}
