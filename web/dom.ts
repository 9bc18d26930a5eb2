// Strings only ever enter the page as text nodes, so what users type cannot become markup.
export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const created = element('button', className, ...children);
  created.type = 'button';
  created.addEventListener('click', onClick);
  return created;
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no ${kind.name} "${id}".`);
  return found;
}

export function setStatus(target: HTMLElement, text: string, tone: 'muted' | 'warning' | 'error' = 'muted'): void {
  target.textContent = text;
  target.className = tone;
}

/** Keeps the choice if it is still on offer. */
export function setOptions(
  select: HTMLSelectElement,
  options: [value: string, label: string][],
  chosen = select.value,
): void {
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}
