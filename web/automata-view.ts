import type { Compiled } from './answers.js';
import { type Api, ApiError, type Call } from './api.js';
import { byId, setOptions, setStatus } from './dom.js';
import { Drawing } from './drawing.js';
import { Latest } from './latest.js';
import { type ListedRule, MAIN_MODE, rulesOf } from './rule-list.js';
import type { View } from './view.js';
import { counted, visible } from './wording.js';
import type { Settings } from './work.js';

/** Each costs the server a compile. */
const MOST_STAND_INS = 8;
const TOO_LARGE_CODES = ['automaton-too-large', 'needs-whole-dfa'];
const GROK_NOTE = "grok's automaton is built only as far as a text calls for, so there is none to draw.";

/** Draws the chosen automaton, or one rule's if the whole mode is too large. */
export class AutomataView implements View {
  private readonly stages = byId('stages', HTMLFieldSetElement);
  private readonly mode = byId('mode', HTMLSelectElement);
  private readonly rule = byId('rule', HTMLSelectElement);
  private readonly status = byId('automaton-status', HTMLElement);
  private readonly note = byId('automaton-note', HTMLElement);
  private readonly drawing = new Drawing();
  private readonly latest = new Latest(byId('drawing', HTMLElement), (message) => this.showNothing(message));
  /** The user's choices. The pickers show what is drawn, which may be a stand-in. */
  private chosenMode = MAIN_MODE;
  private chosenRule = '';

  constructor(
    private readonly api: Api,
    onOptions: () => void,
  ) {
    this.mode.addEventListener('change', () => {
      this.chosenMode = this.mode.value;
    });
    this.rule.addEventListener('change', () => {
      this.chosenRule = this.rule.value;
    });
    for (const control of [this.stages, this.mode, this.rule]) control.addEventListener('change', onOptions);
  }

  get settings(): Settings {
    const stage = this.stages.querySelector<HTMLInputElement>(':checked')?.value ?? '';
    return { stage, mode: this.chosenMode, rule: this.chosenRule };
  }

  set settings({ stage, mode = MAIN_MODE, rule = '' }: Settings) {
    const buttons = [...this.stages.querySelectorAll('input')];
    const isKnown = buttons.some(({ value }) => value === stage);
    for (const button of buttons) button.checked = isKnown ? button.value === stage : button.defaultChecked;
    this.chosenMode = mode;
    this.chosenRule = rule;
  }

  clear(): void {
    this.latest.cancel();
    this.showNothing('');
    this.chosenRule = '';
    this.chosenMode = this.mode.value = MAIN_MODE;
  }

  call(grammar: string, rule = this.rule.value): Call {
    const { stage } = this.settings;
    return { route: 'automaton', query: { stage, mode: this.mode.value, rule, format: 'svg' }, grammar };
  }

  refresh({ source, grammar }: Compiled): void {
    const modes = [MAIN_MODE, ...Object.keys(grammar.modes ?? {})];
    setOptions(
      this.mode,
      modes.map((mode) => [mode, mode]),
      this.chosenMode,
    );
    const rules = rulesOf(grammar, this.mode.value);
    const options = rules.map(({ path, type }, index): [string, string] => [
      path,
      `${index + 1}. ${visible(type, 40)}`,
    ]);
    setOptions(this.rule, [['', 'all rules'], ...options], this.chosenRule);
    setStatus(this.status, 'Drawing…');
    this.latest.run(async (signal) => (grammar.grok ? this.showNothing(GROK_NOTE) : this.draw(source, rules, signal)));
  }

  private async draw(source: string, rules: ListedRule[], signal: AbortSignal): Promise<void> {
    const rule = this.rule.value;
    if (await this.drawIfSmall(source, rule, signal)) return;
    if (rule) return this.showNothing('This rule is too large to draw. Pick another rule or stage.');
    const standIns = rules.toSorted((a, b) => Number(a.skip) - Number(b.skip)).slice(0, MOST_STAND_INS);
    for (const { path, type } of standIns) {
      if (!(await this.drawIfSmall(source, path, signal))) continue;
      return this.setNote(`All rules together are too large to draw, so this is ${type} alone. Pick any rule above.`);
    }
    this.showNothing('All rules together are too large to draw. Pick one rule above.');
  }

  private async drawIfSmall(source: string, rule: string, signal: AbortSignal): Promise<boolean> {
    try {
      const svg = await this.api.text(this.call(source, rule), signal);
      this.setNote('');
      const { states, edges } = this.drawing.show(svg);
      this.rule.value = rule;
      setStatus(this.status, `${counted(states, 'state')} · ${counted(edges, 'edge')} · a double border accepts`);
      return true;
    } catch (error) {
      if (error instanceof ApiError && TOO_LARGE_CODES.includes(error.details.code ?? '')) return false;
      throw error;
    }
  }

  private showNothing(reason: string): void {
    this.drawing.clear();
    setStatus(this.status, '');
    this.setNote(reason);
  }

  private setNote(note: string): void {
    this.note.textContent = note;
    this.note.hidden = note === '';
  }
}
