// What every output format is. An answer's parts may be written on different threads, and its envelope is put round them.
import type { MaxmunchError } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import * as protocol from '../protocol.js';
import type { Scan } from '../scan.js';
import type { Summary } from '../summary.js';
import type { Unit } from '../token.js';
import type { OutputBuffer } from './output-buffer.js';
import type { Field, TokenOptions } from './token-options.js';

export type Piece = string | Uint8Array;

export interface Envelope {
  opening: Piece;
  /** Each item is written after a comma, which the first must lose. */
  hasCommas?: boolean;
  closing(summary: Summary, counts: Record<string, number>): Piece;
  /** Ends an answer that has begun and cannot be completed. */
  failure(problem: object): Piece;
}

/** Writes one part of an answer. */
export interface TokenWriter {
  /** Writes the scan's current batch, which is not empty. */
  batch(count: number): Iterable<Uint8Array>;
  /** These three come round the tokens of a document, or in place of them. Its `id` is JSON. */
  openDocument(id: string): Iterable<Uint8Array>;
  closeDocument(id: string, summary: Summary): Iterable<Uint8Array>;
  failDocument(id: string, problem: object): Iterable<Uint8Array>;
  /** In place of the buffer's own. */
  flush?(): Iterable<Uint8Array>;
}

export interface OutputFormat {
  mediaType: string;
  hasFields: boolean;
  /** About how many bytes it writes for each byte of text. */
  expansion: number;
  envelope(grammar: CompiledGrammar, options: TokenOptions): Envelope;
  writer(scan: Scan, buffer: OutputBuffer, options: TokenOptions): TokenWriter;
}

/** What a document has besides its tokens. The ID keeps its spelling, so that a 64-bit number is not rounded. */
export function documentJson(id: string, members: object): string {
  return `{"id":${id},${JSON.stringify(members).slice(1)}`;
}

const MEMBER_FLAGS: Record<Field, number> = {
  type: protocol.WRITE_TYPE,
  text: protocol.WRITE_TEXT,
  offset: protocol.WRITE_OFFSET,
  length: protocol.WRITE_LENGTH,
  line: protocol.WRITE_LINE,
  column: protocol.WRITE_COLUMN,
  value: protocol.WRITE_EXTRAS,
  groups: protocol.WRITE_EXTRAS,
  groupSpans: protocol.WRITE_EXTRAS,
  channel: protocol.WRITE_CHANNEL,
};

const UNIT_FLAGS: Record<Unit, number> = {
  bytes: 0,
  utf16: protocol.WRITE_IN_UTF16,
  codePoints: protocol.WRITE_IN_CODE_POINTS,
};

/** As the kernel's writers take them. */
export function membersOf({ fields, unit }: TokenOptions): number {
  return fields.reduce((flags, field) => flags | MEMBER_FLAGS[field], UNIT_FLAGS[unit]);
}

/** An error as an answer shows it where HTTP's status does not apply. */
export function problemOf({ code, message, details }: MaxmunchError): object {
  return { code, detail: message, ...details };
}
