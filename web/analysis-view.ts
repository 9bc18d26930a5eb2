import type { Analysis, Compiled, RuleName, Sample } from './answers.js';
import type { Api, Call } from './api.js';
import { button, byId, type Child, element } from './dom.js';
import type { GrammarEditor } from './grammar-editor.js';
import { Latest } from './latest.js';
import { typeChip } from './palette.js';
import { MAIN_MODE } from './rule-list.js';
import type { TextEditor } from './text-editor.js';
import type { View } from './view.js';
import { numeral, visible } from './wording.js';

const MOST_ROWS = 200;
const GROK_NOTE =
  'grok has no rules that could overlap or leave a gap: it searches each line for its expressions, in order. ' +
  'To see how far each gets, click a line and look under Tokens.';

/** What the automata prove about all texts: overlaps, gaps, and reading ahead without bound. */
export class AnalysisView implements View {
  private readonly panel = byId('analysis', HTMLElement);
  private readonly latest = new Latest(this.panel, (message) => this.showNote(message));

  constructor(
    private readonly api: Api,
    private readonly grammarEditor: GrammarEditor,
    private readonly textEditor: TextEditor,
  ) {}

  clear(): void {
    this.latest.cancel();
    this.panel.replaceChildren();
  }

  call(grammar: string): Call {
    return { route: 'analysis', grammar };
  }

  refresh(compiled: Compiled): void {
    this.showNote('Analysing…');
    this.latest.run(async (signal) => {
      if (compiled.grammar.grok) this.showNote(GROK_NOTE);
      else this.show(await this.api.json<Analysis>(this.call(compiled.source), signal), compiled);
    });
  }

  private showNote(note: string): void {
    this.panel.replaceChildren(element('p', 'muted', note));
  }

  private show({ overlaps, uncovered, readsAhead, truncated }: Analysis, compiled: Compiled): void {
    const name = (rule: RuleName): HTMLElement => this.ruleName(rule, compiled);
    const overlapRows = overlaps
      .slice(0, MOST_ROWS)
      .map((found) =>
        this.row(found, name(found.rules[0]), ' wins over ', name(found.rules[1]), ' on ', quoted(found.example)),
      );
    const gapRows = uncovered.map((found) =>
      this.row(found, 'No rule matches at the start of ', quoted(found.example)),
    );
    const readingRows = readsAhead.slice(0, MOST_ROWS).map(({ rule, example = '', repeat, ...found }) => {
      if (repeat === undefined) return this.row(found, name(rule), ' has a loop in its trailing context');
      const words = [name(rule), ' reads on after ', quoted(example), ' for as long as ', quoted(repeat), ' follows'];
      return this.row({ ...found, example: example + repeat.repeat(3) }, ...words);
    });
    this.panel.replaceChildren(
      section(
        'Overlaps',
        `${truncated ? 'more than ' : ''}${numeral(overlaps.length)}`,
        overlaps.length > 0
          ? 'Two rules match the same text, and the earlier wins.'
          : 'No two rules match the same text.',
        overlapRows,
        overlaps.length,
      ),
      section(
        'Gaps',
        numeral(uncovered.length),
        uncovered.length > 0 ? 'The shortest text of each mode that gives an @error.' : 'No text gives an @error.',
        gapRows,
        uncovered.length,
      ),
      section(
        'Reading ahead',
        numeral(readsAhead.length),
        readsAhead.length > 0
          ? 'A stream is held back while such a token is undecided.'
          : 'Every token is decided within a bounded distance.',
        readingRows,
        readsAhead.length,
      ),
    );
  }

  private ruleName({ type, path }: RuleName, { types }: Compiled): HTMLElement {
    const chip = typeChip(type, types);
    const line = this.grammarEditor.lineOf(path);
    if (line === undefined) return element('span', '', chip, ' ', element('small', 'muted', path));
    return button(
      'plain link',
      () => this.grammarEditor.goToLine(line),
      chip,
      ' ',
      element('small', '', `line ${line}`),
    );
  }

  private row({ mode, example, before = '', after = '' }: Partial<Sample>, ...words: Child[]): HTMLElement {
    if (before) words.push(' after ', quoted(before));
    if (after) words.push(' before ', quoted(after));
    if (mode !== MAIN_MODE) words.push(` in mode ${visible(mode ?? '', 40)}`);
    const addToText = (): void => {
      this.textEditor.appendLine(before + example + after, before.length);
      byId('tokens-tab', HTMLElement).click();
    };
    // A text starts in `main`, so another mode's example would show something else.
    const canTry = example !== undefined && mode === MAIN_MODE;
    return element('li', '', element('span', '', ...words), canTry ? button('', addToText, 'Add to the text') : '');
  }
}

function quoted(text: string): HTMLElement {
  return element('code', 'quote', visible(text));
}

function section(title: string, count: string, meaning: string, rows: HTMLElement[], total: number): HTMLElement {
  const rest = total > rows.length ? ` The first ${rows.length} are shown.` : '';
  const heading = element('h3', '', `${title}: ${count}`);
  return element('section', '', heading, element('p', 'muted', meaning + rest), element('ul', '', ...rows));
}
