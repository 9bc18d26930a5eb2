import type { Compiled, LogRecord } from './answers.js';
import type { Api, Call } from './api.js';
import { button, byId, type Child, element, setStatus } from './dom.js';
import { Latest } from './latest.js';
import { OffsetCursor } from './offsets.js';
import { explainRecord, textOfRecord, UNMATCHED } from './record-explanation.js';
import type { RecordOptions } from './record-options.js';
import type { TextEditor } from './text-editor.js';
import type { View } from './view.js';
import { counted, visible } from './wording.js';
import { isMasking } from './work.js';

const MOST_RECORDS = 200;
const MOST_FIELDS = 60;
const LONGEST_TEXT = 1000;
/** `<*>`, or a mask such as `<EMAIL>`. */
const PLACEHOLDER = /(<(?:\*|[A-Z][A-Z\d_]*)>)/;

/** The text's lines as log records, with a column for each member that is asked for. */
export class RecordsView implements View {
  private readonly heads = byId('record-heads', HTMLElement);
  private readonly rows = byId('record-rows', HTMLElement);
  private readonly status = byId('records-status', HTMLElement);
  private readonly latest = new Latest(this.rows, (message) => {
    this.rows.replaceChildren();
    setStatus(this.status, message, 'error');
  });
  private lastQuery = '';

  constructor(
    private readonly api: Api,
    private readonly editor: TextEditor,
    private readonly options: RecordOptions,
    private readonly listName: () => string | undefined,
  ) {}

  clear(): void {
    this.latest.cancel();
    this.rows.replaceChildren();
    setStatus(this.status, '');
  }

  call(grammar: string): Call {
    return { route: 'records', query: this.options.query, grammar, name: this.listName(), text: this.editor.text };
  }

  refresh({ source }: Compiled): void {
    const query = JSON.stringify(this.options.query);
    // Rows of other options would stand in clear under a mask that was just ticked.
    if (query !== this.lastQuery) this.clear();
    this.lastQuery = query;
    this.latest.run(async (signal) => {
      const call = this.call(source);
      const received = await this.api.lines<LogRecord>(call, MOST_RECORDS + 1, signal);
      const records = received.slice(0, MOST_RECORDS);
      const columns = columnsFor(records).filter(({ member }) => call.query?.include.split(',').includes(member));
      this.heads.replaceChildren(
        ...['Record', ...columns.map(({ head }) => head)].map((head) => element('th', '', head)),
      );
      this.rows.replaceChildren(
        ...records.map((record, index) => {
          const cells = columns.map(({ head, cellOf }) => {
            const cell = element('td', 'code', ...cellOf(record.lex));
            // A narrow window has no row of heads.
            cell.dataset.head = head;
            return cell;
          });
          return element('tr', '', this.recordCell(record, index, call), ...cells);
        }),
      );
      this.summarise(records, received.length > MOST_RECORDS);
    });
  }

  private summarise(records: LogRecord[], hasMore: boolean): void {
    const kinds = (id: 'eventId' | 'templateId'): number => new Set(records.flatMap(({ lex }) => lex[id] ?? [])).size;
    const warned = records.filter(({ lex }) => lex.warnings?.length).length;
    const failed = records.filter(({ lex }) => lex.error).length;
    const facts = [
      `${hasMore ? 'The first ' : ''}${counted(records.length, 'record')}`,
      kinds('eventId') > 0 && counted(kinds('eventId'), 'event'),
      kinds('templateId') > 0 && counted(kinds('templateId'), 'template'),
      warned > 0 && `${warned} with a warning`,
      failed > 0 && `${failed} with an error`,
    ];
    setStatus(this.status, facts.filter(Boolean).join(' · '), warned + failed > 0 ? 'warning' : 'muted');
  }

  private recordCell(record: LogRecord, index: number, call: Call): HTMLElement {
    const { lex, ...members } = record;
    const isLine = Object.keys(members).length === 1 && typeof members.message === 'string';
    const text = textOfRecord(record, call);
    const notes = (lex.warnings ?? []).map(({ code, message, offset = 0 }) => {
      const note = element('p', 'note warning', message, ' ');
      if (code !== UNMATCHED || text === undefined) return note;
      const why = (): void => {
        // The tab of the tokens has only the text's own lines, and no masks.
        const start = isLine && !isMasking(call.query ?? {}) ? this.startOfLine(text) : -1;
        if (start < 0) this.explainBelow(note, (signal) => explainRecord(this.api, call, index, text, signal));
        else {
          this.editor.pointAt(start + new OffsetCursor(text).spanOf({ offset, length: 0 }).from);
          byId('tokens-tab', HTMLElement).click();
        }
      };
      note.append(button('', why, 'Why?'));
      return note;
    });
    if (lex.error) notes.push(element('p', 'note error', lex.error.message));
    return element(
      'td',
      'code',
      ...withPlaceholders(isLine ? String(members.message) : JSON.stringify(members)),
      ...notes,
    );
  }

  private startOfLine(line: string): number {
    return `\n${this.editor.text.replaceAll('\r', '\n')}\n`.indexOf(`\n${line}\n`);
  }

  private explainBelow(note: HTMLElement, explain: (signal: AbortSignal) => Promise<HTMLElement>): void {
    note.parentElement?.querySelector('.why')?.remove();
    const answer = element('div', 'why', 'Explaining…');
    answer.role = 'status';
    note.after(answer);
    new Latest(answer, (message) => answer.replaceChildren(`This record cannot be explained. ${message}`)).run(
      async (signal) => answer.replaceChildren(await explain(signal)),
    );
  }
}

interface Column {
  member: string;
  head: string;
  cellOf(lex: LogRecord['lex']): Child[];
}

function columnsFor(records: LogRecord[]): Column[] {
  const eventCell = ({ event = '', eventId }: LogRecord['lex']): Child[] => {
    const count = records.filter(({ lex }) => eventId && lex.eventId === eventId).length;
    return [...withPlaceholders(event), count > 1 ? element('span', 'count muted', ` (${count} records)`) : ''];
  };
  return [
    { member: 'data', head: 'Data', cellOf: ({ data = {} }) => pairsOf(leavesOf(data)) },
    { member: 'event', head: 'Event', cellOf: eventCell },
    {
      member: 'fields',
      head: 'Fields',
      cellOf: ({ fields = {} }) =>
        pairsOf(Object.entries(fields).map(([name, texts]) => [name, [texts].flat().join(', ')])),
    },
    { member: 'template', head: 'Template', cellOf: ({ template = '' }) => withPlaceholders(template) },
  ];
}

/** `{"a": {"b": "1"}}` gives `a.b` and `"1"`: as JSON, so that a number and a string look different. */
function leavesOf(data: object, prefix = ''): [string, string][] {
  return Object.entries(data).flatMap(([name, value]): [string, string][] =>
    value?.constructor === Object ? leavesOf(value, `${prefix}${name}.`) : [[prefix + name, JSON.stringify(value)]],
  );
}

function pairsOf(pairs: [string, string][]): Child[] {
  const shown = pairs
    .slice(0, MOST_FIELDS)
    .map(([name, value]) => element('span', 'field', element('span', 'muted', `${visible(name)} `), visible(value)));
  return pairs.length > MOST_FIELDS ? [...shown, '…'] : shown;
}

/** The lines of a joined record stay lines. */
function withPlaceholders(text: string): Child[] {
  const lines = text.slice(0, LONGEST_TEXT).split('\n');
  const shown = lines.map((line) => visible(line, LONGEST_TEXT)).join('\n') + (text.length > LONGEST_TEXT ? '…' : '');
  return shown
    .split(PLACEHOLDER)
    .map((part, index) => (index % 2 ? element('span', `token hue-${part === '<*>' ? 0 : 2}`, part) : part));
}
