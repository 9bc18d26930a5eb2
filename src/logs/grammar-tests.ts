// Runs a grammar's own `tests`.
import { isDeepStrictEqual } from 'node:util';
import type { Problem } from '../common/errors.js';
import { isRecord } from '../common/is-record.js';
import type { Limits } from '../common/limits.js';
import { shortened } from '../common/printable.js';
import { encodeUtf8 } from '../common/utf8.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { type GrammarTest, pointer } from '../compiler/grammar/grammar.js';
import { tokensOf } from '../runtime/tokens.js';
import { LINE_END } from './blocks.js';
import { RecordEngine } from './engine.js';
import { compileList } from './formats/compile-list.js';
import { planList } from './formats/lists.js';
import { planRecords, type RecordOptions } from './options.js';

const LONGEST_QUOTE = 200;

/** One problem for each test that fails. A mistake in `when` is thrown. */
export function failedTests(grammar: CompiledGrammar, limits: Limits): Problem[] {
  const { items, finish } = planList([{ reference: 'grammar', grammar }]);
  const reader = finish(items && compileList(items, limits));
  // Without masking, nothing is left to compile.
  const options = planRecords({ include: 'data' }, reader).next().value as RecordOptions;
  return (grammar.source.tests ?? []).flatMap((test, index) => {
    const path = pointer('/tests', index);
    const faults = [
      { path: `${path}/tokens`, message: test.tokens && tokensFault(grammar, test, limits) },
      { path: `${path}/data`, message: test.data && dataFault(lexOf(test.text, reader, options, limits), test.data) },
    ];
    return faults.flatMap((fault) =>
      fault.message ? { code: 'test-failed', message: fault.message, path: fault.path } : [],
    );
  });
}

function quoted(value: unknown): string {
  return shortened(JSON.stringify(value) ?? 'missing', LONGEST_QUOTE);
}

function tokensFault(
  grammar: CompiledGrammar,
  { text, tokens: wanted = [] }: GrammarTest,
  limits: Limits,
): string | undefined {
  const found = tokensOf(grammar, encodeUtf8(text), limits).map((token) => [token.type, token.text]);
  const longer = found.length > wanted.length ? found : wanted;
  const at = longer.findIndex((_, index) => !isDeepStrictEqual(found[index], wanted[index]));
  return at < 0 ? undefined : `Token ${at + 1} is ${quoted(found[at])}, and should be ${quoted(wanted[at])}.`;
}

interface Lex {
  data?: Record<string, unknown>;
  error?: { message: string };
  warnings?: { message: string }[];
}

/** The text is one record, whatever line ends it has. */
function lexOf(text: string, grammar: CompiledGrammar, options: RecordOptions, limits: Limits): Lex {
  const engine = new RecordEngine({ grammar, options, limits, input: 'lines' });
  try {
    const bytes = encodeUtf8(text.replace(/\r?\n$/, ''));
    const output: Buffer[] = [];
    for (const piece of engine.process({ parts: [bytes, LINE_END], frames: [0, bytes.length, 0] }))
      output.push(Buffer.from(piece));
    return JSON.parse(Buffer.concat([...output, ...engine.flush()]).toString() || '{}').lex ?? {};
  } finally {
    engine.release();
  }
}

/** `data` may have more members. One that is null in the test must be missing. */
function dataFault({ data = {}, error, warnings = [] }: Lex, wanted: Record<string, unknown>): string | undefined {
  const holds = (found: unknown, value: unknown): boolean =>
    isRecord(value) && isRecord(found)
      ? Object.entries(value).every(([name, inner]) => holds(found[name], inner))
      : isDeepStrictEqual(found ?? null, value);
  const faults = Object.entries(wanted)
    .filter(([name, value]) => !holds(data[name], value))
    .map(([name, value]) => `"${name}" is ${quoted(data[name])}, and should be ${quoted(value ?? undefined)}.`);
  return faults.length === 0
    ? undefined
    : [...faults, ...[error ?? warnings[0] ?? []].flat().map(({ message }) => message)].join(' ');
}
