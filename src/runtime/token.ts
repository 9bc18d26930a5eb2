import type { JsonValue } from '../compiler/grammar/grammar.js';

/** What `offset` and `length` count. `bytes` are those of UTF-8, and `utf16` indexes a JavaScript string. */
export const UNITS = ['bytes', 'utf16', 'codePoints'] as const;
export type Unit = (typeof UNITS)[number];

export type Span = [offset: number, length: number];

export interface Token<Type extends string = string> {
  type: Type;
  text: string;
  /** From 0, in bytes of UTF-8 unless another `unit` is asked for. */
  offset: number;
  length: number;
  /** From 1. A column counts code points. */
  line: number;
  column: number;
  value?: JsonValue;
  groups?: Record<string, string>;
  /** With the option `groupSpans`, where each of `groups` lies in the text. */
  groupSpans?: Record<string, Span>;
  channel?: string;
}
