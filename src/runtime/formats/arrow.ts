// Tokens as an Arrow IPC stream. The kernel fills the columns, except those with JSON and with the document.
import { concatBytes, encodeUtf8 } from '../../common/utf8.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { kindFactsOf } from '../kind-facts.js';
import type { Output } from '../output.js';
import * as protocol from '../protocol.js';
import type { Scan } from '../scan.js';
import type { Summary } from '../summary.js';
import {
  type ArrowColumn,
  type ArrowField,
  BROKEN_OFF,
  batchMessage,
  dictionaryMessage,
  END_OF_STREAM,
  schemaMessage,
} from './arrow-messages.js';
import { documentJson, membersOf, type OutputFormat, type TokenWriter } from './format.js';
import type { OutputBuffer } from './output-buffer.js';
import { TextColumn } from './text-column.js';
import { EXTRAS, type TokenOptions } from './token-options.js';

const KERNEL_COLUMNS: Record<string, { start: number; bytes?: number } | undefined> = {
  type: { start: protocol.TYPE_COLUMN },
  offset: { start: protocol.OFFSET_COLUMN, bytes: 8 },
  length: { start: protocol.LENGTH_COLUMN, bytes: 4 },
  line: { start: protocol.LINE_COLUMN, bytes: 8 },
  column: { start: protocol.COLUMN_COLUMN, bytes: 8 },
};
/** A record batch ends early once its JSON has this size: a rule's `value` may be large. */
const MOST_JSON_BYTES = 1024 * 1024;

export const ARROW: OutputFormat = {
  mediaType: 'application/vnd.apache.arrow.stream',
  hasFields: true,
  expansion: 10,
  envelope(grammar, options) {
    const fields = fieldsOf(grammar, options);
    const lastBatch = (name: string, value: object): Uint8Array[] => {
      const columns = fields.map(({ integerBytes }) =>
        integerBytes ? { nulls: 0, buffers: [[], []] } : new TextColumn().take(0),
      );
      return batchMessage(0, columns, { [name]: JSON.stringify(value) });
    };
    const types = fields.some(({ isDictionary }) => isDictionary) ? dictionaryOf(grammar.types) : [];
    return {
      opening: concatBytes([...schemaMessage(fields), ...types]),
      closing: (summary) => concatBytes([...lastBatch('summary', summary), END_OF_STREAM]),
      failure: (problem) => concatBytes([...lastBatch('error', problem), BROKEN_OFF]),
    };
  },
  writer: (scan, buffer, options) => new ArrowWriter(scan, buffer, options),
};

function typeBytesOf({ types }: CompiledGrammar): number {
  return types.length <= 128 ? 1 : 2;
}

function fieldsOf(grammar: CompiledGrammar, { fields, input }: TokenOptions): ArrowField[] {
  return [...(input === 'documents' ? ['document'] : []), ...new Set(fields)].map((name) =>
    name === 'type'
      ? { name, integerBytes: typeBytesOf(grammar), isDictionary: true }
      : { name, integerBytes: KERNEL_COLUMNS[name]?.bytes, isNullable: EXTRAS.includes(name) },
  );
}

function dictionaryOf(types: string[]): Uint8Array[] {
  const column = new TextColumn(types.length);
  for (const [row, type] of types.entries()) column.set(row, encodeUtf8(type));
  return dictionaryMessage(types.length, column.take(types.length));
}

class ArrowWriter implements TokenWriter {
  private readonly fields: ArrowField[];
  private readonly members: number;
  private readonly own: Record<string, TextColumn | undefined> = {};
  private rows = 0;
  /** The text of tokens that has not fitted in the kernel's buffer. */
  private texts: Uint8Array[] = [];
  private document?: Uint8Array;
  /** As JSON, those that have ended in this record batch. */
  private documents: string[] = [];

  constructor(
    private readonly scan: Scan,
    private readonly buffer: OutputBuffer,
    options: TokenOptions,
  ) {
    this.fields = fieldsOf(scan.grammar, options);
    this.members = membersOf(options);
    for (const { name, integerBytes } of this.fields)
      if (!integerBytes && name !== 'text') this.own[name] = new TextColumn();
    scan.kernel.host.drainOutput = () => this.texts.push(...Array.from(buffer.flush(), (bytes) => bytes.slice()));
  }

  *batch(count: number): Output {
    const { scan } = this;
    const types = scan.typeColumn().byteOffset;
    for (let from = 0, to = 0; from < count; from = to) {
      const last = Math.min(count, from + protocol.COLUMN_ROWS - this.rows);
      to = this.addExtras(from, last);
      if (this.document) this.own.document?.set(this.rows, this.document, to - from);
      scan.kernel.call.addRows(this.members, types, typeBytesOf(scan.grammar), from, to, this.rows);
      this.rows += to - from;
      if (this.rows === protocol.COLUMN_ROWS || to < last) yield* this.flush();
    }
  }

  openDocument(id: string): Uint8Array[] {
    this.document = encodeUtf8(id.startsWith('"') ? JSON.parse(id) : id);
    return [];
  }

  closeDocument(id: string, summary: Summary): Iterable<Uint8Array> {
    return this.report(documentJson(id, { summary }));
  }

  failDocument(id: string, error: object): Iterable<Uint8Array> {
    return this.report(documentJson(id, { error }));
  }

  *flush(): Output {
    const { rows, documents } = this;
    if (rows === 0 && documents.length === 0) return;
    const columns = this.fields.map((field) => this.take(field));
    [this.rows, this.texts, this.documents] = [0, [], []];
    yield* batchMessage(rows, columns, documents.length > 0 ? { documents: `[${documents}]` } : {});
  }

  private report(json: string): Iterable<Uint8Array> {
    return this.documents.push(json) < protocol.COLUMN_ROWS ? [] : this.flush();
  }

  /** Returns the index up to which it has come. */
  private addExtras(from: number, to: number): number {
    const { scan, rows } = this;
    const { value, groups, groupSpans, channel } = this.own;
    const columns = [value, groups, groupSpans, channel].filter((column) => column !== undefined);
    const { hasExtras, someHaveExtras } = kindFactsOf(scan.grammar);
    if (!someHaveExtras || columns.length === 0) return to;
    const add = (column: TextColumn, index: number, extra: unknown): void => {
      if (extra !== undefined) column.set(rows + index - from, encodeUtf8(JSON.stringify(extra)));
    };
    let { kinds } = scan.kernel.views;
    for (let index = from; index < to; index++) {
      if (!hasExtras[kinds[index]]) continue;
      if (value) add(value, index, scan.valueAt(index));
      if (groups) add(groups, index, scan.groupsAt(index));
      if (groupSpans) add(groupSpans, index, scan.groupSpansAt(index));
      const name = channel && scan.channelAt(index);
      if (name) channel.set(rows + index - from, encodeUtf8(name));
      if (columns.reduce((sum, { bytes }) => sum + bytes, 0) > MOST_JSON_BYTES) return index + 1;
      // The search for groups may have grown the memory.
      ({ kinds } = scan.kernel.views);
    }
    return to;
  }

  private take({ name, integerBytes = 0 }: ArrowField): ArrowColumn {
    const { call, views } = this.scan.kernel;
    const inKernel = (offset: number, bytes: number): Uint8Array[] => {
      const start = call.columnsAddress() + offset;
      return [views.bytes.subarray(start, start + bytes)];
    };
    const own = this.own[name];
    if (own) return own.take(this.rows);
    const start = KERNEL_COLUMNS[name]?.start;
    if (start !== undefined) return { nulls: 0, buffers: [[], inKernel(start, integerBytes * this.rows)] };
    const ends = inKernel(protocol.TEXT_END_COLUMN, 4 * (this.rows + 1));
    return { nulls: 0, buffers: [[], ends, [...this.texts, ...this.buffer.flush()]] };
  }
}
