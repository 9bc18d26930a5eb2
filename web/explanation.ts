import type { Attempt, Compiled, ExplainedToken, Explanation, Repair, Token } from './answers.js';
import type { Api } from './api.js';
import { button, byId, type Child, element } from './dom.js';
import { Latest } from './latest.js';
import { OffsetCursor, type Span } from './offsets.js';
import { typeChip } from './palette.js';
import { stuckPlace } from './stuck-place.js';
import type { TextEditor } from './text-editor.js';
import { counted, visible, visibleEnd } from './wording.js';

const MOST_ATTEMPTS = 50;
const HEADLINES: Record<ExplainedToken['reason'], string> = {
  only: 'The only match.',
  longest: 'The longest match.',
  earliest: 'A tie: the earliest rule wins.',
  'no-match': 'Unmatched text.',
};

/** grok knows no longest match, and its tokens are whole lines. */
const GROK_HEADLINES = {
  ...HEADLINES,
  only: '',
  earliest: 'The first expression that matches wins.',
  'no-match': 'No expression matches this line.',
};

/** Tells why the token at the caret won. */
export class ExplanationPanel {
  private readonly panel = byId('explanation', HTMLElement);
  private readonly latest = new Latest(this.panel, (message) =>
    this.showNote(`This token cannot be explained. ${message}`),
  );

  constructor(
    private readonly api: Api,
    private readonly editor: TextEditor,
  ) {}

  refresh(compiled: Compiled): void {
    // The repair on offer holds positions in the text as it was.
    this.panel.querySelector('button')?.setAttribute('disabled', '');
    this.latest.run(async (signal) => {
      const { text, pointedAt } = this.editor;
      const query = { offset: String(new OffsetCursor(text).offsetOf(pointedAt)) };
      const answer = await this.api.json<Explanation>(
        { route: 'explain', query, grammar: compiled.source, text },
        signal,
      );
      const token = answer.tokens.at(0) ?? answer.skipped.at(0);
      if (!token) return this.showNote('Type some text, then click a token to see why it won.');
      this.editor.outline(new OffsetCursor(text).spanOf(token));
      this.editor.markStuck(readUntilStuck(token, text));
      this.panel.replaceChildren(...this.describe(token, answer.skipped.includes(token), compiled));
    });
  }

  /** No rule has matched such a token, so the server has nothing to say of it. */
  showEmpty({ type, line }: Token): void {
    this.latest.cancel();
    this.showNote(
      `${visible(type, 40)} on line ${line} has no text, and no rule matched it. It comes from the grammar's "indentation".`,
    );
  }

  clear(): void {
    this.latest.cancel();
    this.showNote('');
  }

  private showNote(note: string): void {
    this.editor.outline();
    this.editor.markStuck();
    this.panel.replaceChildren(element('p', 'muted', note));
  }

  private describe(token: ExplainedToken, isSkipped: boolean, { types, grammar }: Compiled): HTMLElement[] {
    const { type, text, line, column, mode, reason, message, backedUp, repair } = token;
    const place = grammar.grok
      ? `line ${line}`
      : `line ${line}, column ${column}, mode ${mode}${isSkipped ? ', skipped' : ''}`;
    const headline = (grammar.grok ? GROK_HEADLINES : HEADLINES)[reason];
    const parts: HTMLElement[] = [
      element(
        'h3',
        '',
        typeChip(type, types),
        element('code', '', visible(text, grammar.grok ? 24 : 60)),
        element('small', 'muted', place),
      ),
      element('p', '', element('strong', '', headline), ' ', message),
    ];
    const read = readUntilStuck(token, this.editor.text);
    if (read) parts.push(stuckPlace(this.editor.text, read, token.expected));
    if (backedUp) {
      const beyond = counted(backedUp.from - backedUp.to, 'byte');
      parts.push(element('p', '', `The scan read ${beyond} beyond the token, and backed up.`));
    }
    if (repair) parts.push(this.offer(repair));
    if (repair === null) parts.push(element('p', 'muted', 'No single edit repairs this.'));
    if (token.attempts.length > 0) parts.push(this.attemptTable(token, types, !!grammar.grok));
    parts.push(element('p', 'muted', 'Click any token, in the text or the table, to see why it won.'));
    return parts;
  }

  private offer(repair: Repair): HTMLElement {
    const span = new OffsetCursor(this.editor.text).spanOf(repair);
    const old = element('code', '', visible(this.editor.text.slice(span.from, span.to)));
    const fresh = element('code', '', visible(repair.text));
    const before = visible(this.editor.text.slice(Math.max(0, span.from - 12), span.from));
    const words: Record<Repair['kind'], Child[]> = {
      delete: ['Delete ', old],
      insert: ['Insert ', fresh, ...(before ? [' after ', element('code', '', before)] : [' at the start'])],
      replace: ['Replace ', old, ' by ', fresh],
      swap: ['Swap ', old, ' to ', fresh],
    };
    const apply = button('primary', () => this.editor.edit(span, repair.text), 'Apply repair');
    return element('p', 'repair', element('span', '', ...words[repair.kind]), apply);
  }

  private attemptTable({ attempts, rule, offset }: ExplainedToken, types: string[], isGrok: boolean): HTMLElement {
    const textOf = (length: number): string => {
      const { from, to } = new OffsetCursor(this.editor.text).spanOf({ offset, length });
      return visibleEnd(this.editor.text.slice(from, to), 40);
    };
    const rowOf = ({ type, path, matched, read }: Attempt): HTMLElement => {
      const outcome = matched === null ? 'no match' : counted(matched, 'byte');
      return element(
        'tr',
        '',
        element('td', 'unbroken', ...(isGrok ? [type] : [typeChip(type, types), ' ', element('small', 'muted', path)])),
        element('td', 'code', textOf(read)),
        element(
          'td',
          path === rule ? 'unbroken winner' : 'unbroken muted',
          path === rule ? `${outcome}, wins` : outcome,
        ),
      );
    };
    const heads = [isGrok ? 'Tried' : 'Rule', 'Read', 'Matched'].map((head) => element('th', '', head));
    const shown = attempts.filter(({ path }, index) => index < MOST_ATTEMPTS || path === rule);
    return element(
      'table',
      '',
      element('thead', '', element('tr', '', ...heads)),
      element('tbody', '', ...shown.map(rowOf)),
    );
  }
}

/** From the token's start to where the last rule gave up: for an error, and for a scan that had to back up. */
function readUntilStuck({ offset, expected, backedUp }: ExplainedToken, text: string): Span | undefined {
  const stuck = expected?.offset ?? backedUp?.from;
  return stuck === undefined ? undefined : new OffsetCursor(text).spanOf({ offset, length: stuck - offset });
}
