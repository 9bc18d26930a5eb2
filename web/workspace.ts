// Decides what the editors hold, and sees to it that nothing of the user's is lost.
//
// Whatever is not an untouched example is a draft, and is saved at each key. An example, a file or a link never
// replaces the user's own grammar or text within a draft: that draft is left as it is, and another begins.
// Each draft has its own settings, so nothing that is opened later can take its masks off.
import { dialectOf } from './dialect.js';
import { byId, setOptions } from './dom.js';
import { COMMON_SETTINGS, Drafts } from './drafts.js';
import type { Example } from './example.js';
import { hideNotice, type Offer, showNotice } from './notice.js';
import { recall, remember } from './storage.js';
import { counted, visible } from './wording.js';
import {
  changesOf,
  isMasking,
  isSameWork,
  PARTS,
  type Part,
  type Scene,
  type Settings,
  settingsFrom,
  type Work,
} from './work.js';

/** A draft's number or an example's name. */
const LAST_OPENED = 'opened';
const EXAMPLE_SETTINGS = 'example-settings';

export interface Editors {
  read(): Scene;
  /** Without settings, those in force stay. */
  load(work: Work, settings?: Settings): void;
}

export class Workspace {
  private readonly examplePicker = byId('example', HTMLSelectElement);
  private readonly draftPicker = byId('draft', HTMLSelectElement);
  private readonly deleteButton = byId('delete-draft', HTMLElement);
  private readonly drafts = new Drafts();
  /** None while an untouched example is open. `saved` is what this tab last read or wrote. */
  private draft?: { id: number; saved: Scene };

  constructor(
    private readonly examples: Example[],
    private readonly editors: Editors,
  ) {
    this.examplePicker.addEventListener('change', () => this.chooseExample(this.examplePicker.value));
    this.draftPicker.addEventListener('change', () => this.openDraft(Number(this.draftPicker.value)));
    this.deleteButton.addEventListener('click', () => this.deleteDraft());
    addEventListener('storage', () => this.render());
    addEventListener('beforeunload', (event) => this.drafts.areAllStored || event.preventDefault());
  }

  /** Opens what this tab had open, or else what any tab had. */
  restore(): void {
    const last = recall(LAST_OPENED, 'sessionStorage') ?? recall(LAST_OPENED);
    // From now on a reload stays with it, whatever other tabs open.
    if (last !== undefined) remember(LAST_OPENED, last, 'sessionStorage');
    const saved = typeof last === 'number' && this.drafts.get(last);
    if (saved) this.loadDraft(last, saved);
    else {
      const example = this.examples.find(({ name }) => name === last) ?? this.examples[0];
      this.editors.load(example, settingsFrom(recall(EXAMPLE_SETTINGS) ?? recall(COMMON_SETTINGS)));
    }
    this.render();
  }

  /** After an edit. */
  save(): void {
    const scene = this.editors.read();
    const stored = this.draft && this.drafts.get(this.draft.id);
    const isChangedElsewhere = this.draft && stored && !isSameWork(stored, this.draft.saved);
    const id = this.draft && !isChangedElsewhere ? this.draft.id : this.drafts.freeId();
    if (isChangedElsewhere) showNotice(`Another tab has changed draft ${this.draft?.id}, so this is now draft ${id}.`);
    this.drafts.set(id, { ...scene, settings: this.settingsToStore(this.drafts.get(id)) });
    this.draft = { id, saved: scene };
    this.markOpened(id);
  }

  /** After a change of the tab or of an option, which makes no draft. */
  saveSettings(): void {
    const { settings } = this.editors.read();
    const stored = this.draft && this.drafts.get(this.draft.id);
    if (!this.draft) remember(EXAMPLE_SETTINGS, settings);
    else if (stored) {
      this.drafts.set(this.draft.id, { ...stored, settings: this.settingsToStore(stored) });
      this.draft.saved = { ...this.draft.saved, settings };
    }
    this.render();
  }

  /** Shows other work, and says where the user's own has gone. Work that brings its settings is a draft of its own. */
  open(next: Work & { settings?: Settings }, news: string, offers: Offer[] = []): void {
    const current = this.editors.read();
    // Another tab may have changed or deleted the draft, and then the editors hold the only copy.
    if (this.draft && this.idOf(current) === undefined) this.save();
    const previous = this.draft?.id;
    if (next.settings || PARTS.some((part) => next[part] !== current[part] && this.isOwn(part, current)))
      this.draft = undefined;
    this.editors.load(next, next.settings);

    const scene = this.editors.read();
    const example = next.settings ? undefined : this.examples.find((one) => isSameWork(one, scene));
    if (example) {
      this.draft = undefined;
      this.saveSettings();
      this.markOpened(example.name);
    } else {
      const twin = this.idOf(scene, scene.settings);
      if (twin !== undefined) this.draft = { id: twin, saved: scene };
      this.save();
    }

    if (previous !== undefined && previous !== this.draft?.id) {
      const back: Offer = [`Back to draft ${previous}`, () => this.openDraft(previous)];
      showNotice(`${news} What you had is kept as draft ${previous}.`, [back, ...offers]);
    } else if (example) hideNotice();
    else showNotice(news, offers);
  }

  /** People choose a built-in to try it on their own text, so that text stays. */
  private chooseExample(name: string): void {
    const example = this.examples.find((one) => one.name === name) ?? this.examples[0];
    const current = this.editors.read();
    const openWhole = (): void => this.open(example, `This is the example ${name}.`);
    if (this.isOwn('text', current)) {
      const news = `This is the grammar ${name}, on your text.`;
      this.open({ grammar: example.grammar, text: current.text }, news, [['Show its sample text', openWhole]]);
    } else openWhole();
  }

  private openDraft(id: number): void {
    const saved = this.drafts.get(id);
    if (saved) {
      if (this.draft && this.draft.id !== id && this.idOf(this.editors.read()) === undefined) this.save();
      hideNotice();
      this.loadDraft(id, saved);
      this.markOpened(id);
    } else showNotice(`Draft ${id} is no longer there.`, [], 'problem');
  }

  private loadDraft(id: number, saved: Scene): void {
    this.editors.load(saved, saved.settings);
    this.draft = { id, saved: { ...saved, settings: this.editors.read().settings } };
  }

  /** Only what was changed in this tab is written over, so a mask that another tab has put on stays. */
  private settingsToStore(stored?: Scene): Settings {
    const { settings } = this.editors.read();
    return stored && this.draft ? { ...stored.settings, ...changesOf(this.draft.saved.settings, settings) } : settings;
  }

  private deleteDraft(): void {
    if (!this.draft) return;
    const { id, saved } = this.draft;
    const stored = this.drafts.get(id);
    // What another tab has made of it is not what the user sees here.
    if (stored && isSameWork(stored, saved)) this.drafts.delete(id);
    this.draft = undefined;
    this.open(this.examples[0], '');
    showNotice(`Draft ${id} is deleted.`, [['Undo', () => this.open(saved, 'The draft is back.')]]);
  }

  private isOwn(part: Part, work: Work): boolean {
    return work[part].trim() !== '' && !this.examples.some((example) => example[part] === work[part]);
  }

  private idOf(work: Work, settings?: Settings): number | undefined {
    return this.drafts.ids().find((id) => {
      const draft = this.drafts.get(id);
      if (!draft || !isSameWork(draft, work)) return false;
      return !settings || Object.keys(changesOf(draft.settings, settings)).length === 0;
    });
  }

  private markOpened(opened: number | string): void {
    for (const area of ['sessionStorage', 'localStorage'] as const) remember(LAST_OPENED, opened, area);
    this.render();
  }

  private render(): void {
    const { grammar, settings } = this.editors.read();
    const name = this.examples.find((example) => example.grammar === grammar)?.name;
    offer(
      this.examplePicker,
      this.examples.map((example) => [example.name, example.name]),
      name,
    );
    const drafts = this.drafts.ids().flatMap((id): [string, string][] => {
      const draft = this.drafts.get(id);
      return draft ? [[String(id), `${id}: ${titleOf(draft, isMasking(settings) || isMasking(draft.settings))}`]] : [];
    });
    offer(this.draftPicker, drafts, this.draft && String(this.draft.id));
    byId('drafts', HTMLElement).hidden = drafts.length === 0;
    this.deleteButton.hidden = !this.draft;
    byId('unsaved', HTMLElement).hidden = this.drafts.areAllStored;
  }
}

function offer(picker: HTMLSelectElement, options: [string, string][], chosen = ''): void {
  const isOnOffer = options.some(([value]) => value === chosen);
  setOptions(picker, isOnOffer ? options : [['', 'choose…'], ...options]);
  picker.value = isOnOffer ? chosen : '';
  picker.options[0].disabled = !isOnOffer;
}

/** Such as "syslog · <34>Oct 11 22:14…". A text that is to be masked is not quoted. */
function titleOf({ grammar, text }: Work, isSecret: boolean): string {
  const name = /^(?:name| *"name"): *["']?([\w .-]+)/m.exec(grammar)?.[1] ?? dialectOf(grammar).label;
  const sample = isSecret ? counted(text.length, 'character') : text.trimStart().split('\n', 1)[0];
  return [name, sample].flatMap((part) => (part ? visible(part, 24) : [])).join(' · ');
}
