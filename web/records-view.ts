import { type Compiled, ERROR_TYPE, type LogRecord } from './answers.js';
import type { Api, Call } from './api.js';
import { byId, type Child, element, setOptions, setStatus } from './dom.js';
import { Latest } from './latest.js';
import type { TextEditor } from './text-editor.js';
import type { View } from './view.js';
import { counted, visible } from './wording.js';

const MOST_RECORDS = 200;
const MOST_FIELDS = 40;
const LONGEST_TEXT = 500;
const BUILTIN_MASKS: [string, string][] = [
  ['secrets,personal', 'secrets and personal data'],
  ['secrets', 'secrets'],
  ['personal', 'personal data'],
];

/** The text's lines as log records, with their templates and fields. */
export class RecordsView implements View {
  private readonly rows = byId('record-rows', HTMLElement);
  private readonly status = byId('records-status', HTMLElement);
  private readonly mask = byId('mask', HTMLSelectElement);
  private readonly startsWith = byId('starts-with', HTMLSelectElement);
  private readonly latest = new Latest((message) => {
    this.rows.replaceChildren();
    setStatus(this.status, message, 'error');
  });

  constructor(
    private readonly api: Api,
    private readonly editor: TextEditor,
    onOptions: () => void,
  ) {
    for (const select of [this.mask, this.startsWith]) select.addEventListener('change', onOptions);
  }

  clear(): void {
    this.latest.cancel();
    this.rows.replaceChildren();
    setStatus(this.status, '');
  }

  call(grammar: string): Call {
    const query = { mask: this.mask.value, startsWith: this.startsWith.value };
    return { route: 'records', query, grammar, text: this.editor.text };
  }

  refresh({ source, types }: Compiled): void {
    const options = types.filter((type) => type !== ERROR_TYPE).map((type): [string, string] => [type, type]);
    setOptions(this.mask, [['', 'nothing'], ...BUILTIN_MASKS, ...options]);
    setOptions(this.startsWith, [['', 'any line'], ...options]);
    this.latest.run(async (signal) => {
      const received = await this.api.lines<LogRecord>(this.call(source), MOST_RECORDS + 1, signal);
      const records = received.slice(0, MOST_RECORDS);
      const templates = new Set(records.flatMap(({ lex }) => lex.templateId ?? []));
      const opening = received.length > MOST_RECORDS ? 'The first ' : '';
      setStatus(this.status, `${opening}${counted(records.length, 'record')} · ${counted(templates.size, 'template')}`);
      this.rows.replaceChildren(...records.map(rowOf));
    });
  }
}

function rowOf({ message = '', lex: { template = '', fields = {}, warnings = [], error } }: LogRecord): HTMLElement {
  const pairs = Object.entries(fields).map(([name, texts]) =>
    element('span', 'field', element('span', 'muted', `${name} `), visible([texts].flat().join(', '))),
  );
  return element(
    'tr',
    '',
    element('td', 'code', visible(message, LONGEST_TEXT)),
    element(
      'td',
      'code',
      ...withPlaceholders(visible(template, LONGEST_TEXT)),
      ...warnings.map((warning) => element('div', 'warning', warning.message)),
      error ? element('div', 'error', error.message) : '',
    ),
    element('td', 'code', ...pairs.slice(0, MOST_FIELDS), pairs.length > MOST_FIELDS ? '…' : ''),
  );
}

function withPlaceholders(template: string): Child[] {
  return template.split(/(<\*>)/).map((part) => (part === '<*>' ? element('span', 'token hue-0', part) : part));
}
