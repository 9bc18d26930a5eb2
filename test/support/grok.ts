import { DEFAULT_LIMITS, type Limits } from '../../src/common/limits.js';
import type { CompiledGrammar } from '../../src/compiler/compile.js';
import { checkRecordOptions } from '../../src/logs/options.js';
import { runHere } from '../../src/service/jobs/run.js';
import { capturesOf, type Expansion } from './oniguruma.js';

export type Fields = Record<string, string | string[]>;
/** The fields of a text; null if nothing matches; or the code of an error. */
export type Outcome = Fields | null | string;

interface Lex {
  fields?: Fields;
  error?: { code: string };
  warnings?: { code: string }[];
}

/** Searches each text as a record of its own, so that it may hold line ends. */
export async function searchTexts(
  grammar: CompiledGrammar,
  texts: string[],
  limits: Limits = DEFAULT_LIMITS,
): Promise<Outcome[]> {
  const options = await checkRecordOptions({ include: 'fields' }, grammar, DEFAULT_LIMITS, () => grammar);
  const body = Buffer.from(texts.map((message) => `${JSON.stringify({ message })}\n`).join(''));
  const parts: Buffer[] = [];
  const job = { kind: 'records', grammar, options, input: 'ndjson', keepsShape: true, limits } as const;
  await runHere(job, [body], (bytes: Uint8Array) => void parts.push(Buffer.from(bytes)));
  const lines = Buffer.concat(parts).toString().split('\n').slice(0, -1);
  return lines.map((line) => {
    const { fields = {}, error, warnings }: Lex = JSON.parse(line).lex;
    return error?.code ?? (warnings?.length ? null : fields);
  });
}

/** Oniguruma's answer as `lex.fields`, where a name that matched twice is a list. */
export function fieldsOf(expansion: Expansion, text: string, offsets: number[]): Fields {
  const fields: Fields = {};
  for (const [name, value] of capturesOf(expansion, text, offsets))
    fields[name] = name in fields ? [fields[name], value].flat() : value;
  return fields;
}
