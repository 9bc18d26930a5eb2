import type { Output } from '../output.js';
import * as protocol from '../protocol.js';
import type { Scan } from '../scan.js';
import { documentJson, type Envelope, membersOf, type OutputFormat, type TokenWriter } from './format.js';
import type { OutputBuffer } from './output-buffer.js';
import { EXTRAS, type TokenOptions } from './token-options.js';

const JSON_EXPANSION = 20;

export const JSON_ARRAY: OutputFormat = {
  mediaType: 'application/json',
  hasFields: true,
  expansion: JSON_EXPANSION,
  envelope: (_grammar, { input }) => arrayEnvelope(input === 'documents' ? 'documents' : 'tokens'),
  writer: (scan, buffer, options) => jsonWriter(scan, buffer, options, false),
};

export const JSON_LINES: OutputFormat = {
  mediaType: 'application/x-ndjson',
  hasFields: true,
  expansion: JSON_EXPANSION,
  envelope: () => ({ opening: '', closing: (summary) => jsonLine({ summary }), failure: errorLine }),
  writer: (scan, buffer, options) => jsonWriter(scan, buffer, options, true),
};

export const COUNTS: OutputFormat = {
  mediaType: 'application/json',
  hasFields: false,
  expansion: 0,
  envelope: (_grammar, { input }) =>
    input === 'documents'
      ? arrayEnvelope('documents')
      : { opening: '', closing: (summary, counts) => jsonLine({ counts, summary }), failure: errorLine },
  writer(scan, buffer) {
    scan.beginTally();
    return {
      batch() {
        scan.kernel.call.tallyKinds();
        return [];
      },
      openDocument() {
        scan.beginTally();
        return [];
      },
      closeDocument: (id, summary) =>
        buffer.append(`,${documentJson(id, { counts: countsByType(scan.grammar.types, scan.tallies()), summary })}`),
      failDocument: (id, error) => buffer.append(`,${documentJson(id, { error })}`),
    };
  },
};

/** Only the types that occur. */
export function countsByType(types: string[], tallies: number[]): Record<string, number> {
  return Object.fromEntries(tallies.flatMap((count, type) => (count > 0 ? [[types[type], count]] : [])));
}

function jsonLine(value: object): string {
  return `${JSON.stringify(value)}\n`;
}

function errorLine(error: object): string {
  return jsonLine({ error });
}

function arrayEnvelope(name: string): Envelope {
  return {
    opening: `{"${name}":[`,
    hasCommas: true,
    closing: (summary) => `],"summary":${JSON.stringify(summary)}}\n`,
    failure: (problem) => `],"error":${JSON.stringify(problem)}}\n`,
  };
}

function jsonWriter(scan: Scan, buffer: OutputBuffer, options: TokenOptions, asLines: boolean): TokenWriter {
  const { call } = scan.kernel;
  const members = membersOf(options) | (asLines && options.input === 'text' ? protocol.WRITE_AS_LINES : 0);
  const [before, after] = asLines ? ['', '\n'] : [',', ''];
  call.beginJson(true);
  return {
    batch: () => jsonBatch(scan, buffer, options, members),
    openDocument(id) {
      call.beginJson(false);
      return buffer.append(`${before}{"id":${id},"tokens":[`);
    },
    closeDocument: (_id, summary) => buffer.append(`],"summary":${JSON.stringify(summary)}}${after}`),
    failDocument: (id, error) => buffer.append(before + documentJson(id, { error }) + after),
  };
}

function* jsonBatch(scan: Scan, buffer: OutputBuffer, { fields }: TokenOptions, members: number): Output {
  const { call } = scan.kernel;
  const hasUsual = fields.some((field) => !EXTRAS.includes(field));
  const ending = members & protocol.WRITE_AS_LINES ? '}\n' : '}';
  for (let status = call.writeJson(members); status !== protocol.BATCH_WRITTEN; status = call.writeJson(members)) {
    if (status === protocol.OUTPUT_FULL) {
      yield* buffer.flush();
      continue;
    }
    const index = call.tokensWritten() - 1;
    const value = fields.includes('value') ? scan.valueAt(index) : undefined;
    const groups = fields.includes('groups') ? scan.groupsAt(index) : undefined;
    const groupSpans = scan.groupSpansAt(index);
    const separator = hasUsual || (members & protocol.WRITE_CHANNEL && scan.channelAt(index)) ? ',' : '';
    const json = JSON.stringify({ value, groups, groupSpans }).slice(1, -1);
    if (json !== '') yield* buffer.append(separator + json + ending, ending.length);
  }
}
