import { type Compiled, ERROR_TYPE, type Summary, type Token } from './answers.js';
import type { Api, Call } from './api.js';
import { byId, setStatus } from './dom.js';
import { Latest } from './latest.js';
import { OffsetCursor } from './offsets.js';
import { TextColours } from './text-colours.js';
import type { TextEditor } from './text-editor.js';
import { type PlacedToken, TokenTable } from './token-table.js';
import type { View } from './view.js';
import { counted, numeral } from './wording.js';
import type { Settings } from './work.js';

/** Further tokens are only counted, which bounds the page's work for a text of any size. */
const MOST_TOKENS = 20_000;

/** The table and the totals are the server's answer, and the colours are made in the browser. */
export class TokensView implements View {
  private readonly status = byId('text-status', HTMLElement);
  private readonly skipped = byId('skipped', HTMLInputElement);
  private readonly nextError = byId('next-error', HTMLButtonElement);
  private readonly table = new TokenTable((token) => {
    this.editor.pointAt(token.from);
    if (token.length === 0) this.onEmptyToken(token);
  });
  private readonly latest = new Latest(byId('token-scroller', HTMLElement), (message) => {
    this.show([], []);
    setStatus(this.status, message, 'error');
  });
  private readonly colours: TextColours;
  private errors: PlacedToken[] = [];

  constructor(
    private readonly api: Api,
    private readonly editor: TextEditor,
    onOptions: () => void,
    private readonly onEmptyToken: (token: Token) => void,
  ) {
    this.colours = new TextColours(editor);
    this.skipped.addEventListener('change', onOptions);
    this.nextError.addEventListener('click', () => {
      editor.pointAt((this.errors.find(({ from }) => from > editor.pointedAt) ?? this.errors[0]).from);
      byId('tokens-tab', HTMLElement).click();
    });
  }

  get settings(): Settings {
    return { skipped: this.skipped.checked ? 'true' : '' };
  }

  set settings({ skipped }: Settings) {
    this.skipped.checked = skipped === 'true';
  }

  call(grammar: string): Call {
    return { route: 'tokenize', query: this.settings, grammar, text: this.editor.text };
  }

  refresh(compiled: Compiled): void {
    const { source, types } = compiled;
    this.colours.follow(compiled, this.skipped.checked);
    this.latest.run(async (signal) => {
      const call = this.call(source);
      const as = (format: string): Call => ({ ...call, query: { ...call.query, format } });
      const lines = await this.api.lines<Token | { summary: Summary }>(as('ndjson'), MOST_TOKENS, signal);
      const tokens = lines.filter((line) => 'type' in line);
      const { summary } =
        lines.find((line) => 'summary' in line) ?? (await this.api.json<{ summary: Summary }>(as('counts'), signal));
      this.show(tokens, types);
      this.summarise(summary, tokens.length);
    });
  }

  clear(): void {
    this.latest.cancel();
    this.colours.clear();
    this.show([], []);
    setStatus(this.status, '');
  }

  followCaret(): void {
    this.table.highlight(this.editor.pointedAt);
  }

  private show(tokens: Token[], types: string[]): void {
    const cursor = new OffsetCursor(this.editor.text);
    const placed = tokens.map((token) => ({ ...token, ...cursor.spanOf(token) }));
    this.errors = placed.filter(({ type }) => type === ERROR_TYPE);
    this.nextError.hidden = this.errors.length === 0;
    this.table.show(placed, types);
    this.followCaret();
  }

  private summarise({ bytes, tokens, errors, warnings }: Summary, shown: number): void {
    const facts = [
      counted(bytes, 'byte'),
      counted(tokens, 'token') + (shown < tokens ? ` (the first ${numeral(shown)} are shown)` : ''),
      ...(errors > 0 ? [counted(errors, 'error')] : []),
      ...warnings.map(({ message }) => message),
    ];
    setStatus(this.status, facts.join(' · '), warnings.length > 0 ? 'warning' : 'muted');
  }
}
