import { ERROR_TYPE } from './answers.js';
import { byId, element } from './dom.js';
import { visible } from './wording.js';

/** The types of `secrets` and `personal`. Filled in by scripts/playground.ts. */
declare const MASK_TYPES: Record<string, string[]>;

const withoutError = (types: string[]): string[] => types.filter((type) => type !== ERROR_TYPE);
const BUILT_INS = new Map(Object.entries(MASK_TYPES).map(([name, types]) => [name, withoutError(types)]));
const BUILT_IN_TYPES = [...BUILT_INS.values()].flat();
const isOwn = (type: string): boolean => !BUILT_IN_TYPES.includes(type) && !BUILT_INS.has(type);

/** Ticks for the types to mask: those of the two built-ins, each with a tick for all, and the grammar's own. */
export class MaskPicker {
  private readonly list = byId('mask-types', HTMLElement);
  private chosen = new Set<string>();
  private ownTypes: string[] = [];

  constructor(private readonly onChange: () => void) {
    const menu = byId('mask', HTMLDetailsElement);
    addEventListener('click', (event) => {
      if (!event.composedPath().includes(menu)) menu.open = false;
    });
    menu.addEventListener('keydown', ({ key }) => {
      if (key !== 'Escape') return;
      menu.open = false;
      menu.querySelector('summary')?.focus();
    });
    this.build();
  }

  /** As the query `mask` takes it: without the types that the grammar has not. */
  get query(): string {
    return this.namesAmong(this.ownTypes);
  }

  /** All that is chosen, since a type may be missing only while a typo lasts. */
  get value(): string {
    return this.namesAmong([...this.chosen].filter(isOwn));
  }

  set value(names: string) {
    this.chosen = new Set(names.split(',').flatMap((name) => BUILT_INS.get(name) ?? (name || [])));
    // They stand in for the grammar's types until it has compiled.
    this.ownTypes = [...this.chosen].filter(isOwn);
    this.build();
  }

  offer(types: string[]): void {
    const own = withoutError(types).filter(isOwn);
    // Building again would take the focus from the box that was just ticked.
    if (own.join() === this.ownTypes.join()) return;
    this.ownTypes = own;
    this.build();
  }

  private namesAmong(ownTypes: string[]): string {
    const builtIn = [...BUILT_INS].flatMap(([name, types]) => {
      const chosen = types.filter((type) => this.chosen.has(type));
      return chosen.length === types.length ? name : chosen;
    });
    return [...builtIn, ...ownTypes.filter((type) => this.chosen.has(type))].join(',');
  }

  private build(): void {
    const groups = [...BUILT_INS].map(([name, types]) => this.group(this.tick(name), types));
    this.list.replaceChildren(...groups, this.group("The grammar's own", this.ownTypes));
    const missing = [...this.chosen].filter((type) => isOwn(type) && !this.ownTypes.includes(type));
    if (missing.length > 0) this.list.append(this.group('Not in this grammar', missing));
    this.showTicks();
  }

  private group(title: HTMLElement | string, types: string[]): HTMLElement {
    return element('fieldset', '', element('legend', '', title), ...types.map((type) => this.tick(type)));
  }

  private tick(name: string): HTMLElement {
    const box = Object.assign(element('input'), { type: 'checkbox', value: name });
    box.addEventListener('change', () => {
      for (const type of BUILT_INS.get(name) ?? [name]) this.chosen[box.checked ? 'add' : 'delete'](type);
      this.showTicks();
      this.onChange();
    });
    return element('label', '', box, visible(name, 40));
  }

  private showTicks(): void {
    for (const box of this.list.querySelectorAll('input')) {
      const ticks = (BUILT_INS.get(box.value) ?? [box.value]).map((type) => this.chosen.has(type));
      box.checked = !ticks.includes(false);
      box.indeterminate = !box.checked && ticks.includes(true);
    }
    byId('mask-summary', HTMLElement).textContent = visible(this.query.replaceAll(',', ', '), 32) || 'nothing';
  }
}
