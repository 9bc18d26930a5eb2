import { MaxmunchError } from '../../common/errors.js';
import { checkLimits, DEFAULT_LIMITS, type Limits } from '../../common/limits.js';
import { type CompiledGrammar, compileGrammar } from '../../compiler/compile.js';
import type { Dialect } from '../../importers/dialects.js';
import { AUTO, BUILTINS } from '../../io/builtins.js';
import { matcherCompiler } from '../../logs/conditions/matcher.js';
import { compileList } from '../../logs/formats/compile-list.js';
import { planList, referencesIn } from '../../logs/formats/lists.js';
import { type RecordJob, recordJob } from '../../logs/job.js';
import { mapRecordOptions, RECORD_OPTIONS } from '../../logs/option-table.js';
import { joinsLines, planRecords, type RawRecordOptions } from '../../logs/options.js';
import { COMPILE_OPTIONS, grammarOf } from '../compile.js';
import { checkOptions, type OptionShape } from '../options.js';
import type { RecordOptions } from './options.js';

export const OPTION_SHAPES: Record<keyof RecordOptions, OptionShape> = {
  ...COMPILE_OPTIONS,
  ...mapRecordOptions(({ shape }) => shape),
};

export function recordJobOf(source: unknown, given: RecordOptions): RecordJob {
  // By this type, a new record option does not compile until the library's own declares it.
  checkOptions<Pick<RecordOptions, keyof RawRecordOptions>>(given, OPTION_SHAPES);
  refuseEmptySafeguards(given);
  const { input = 'lines', encoding } = given;
  const limits = checkLimits({ ...DEFAULT_LIMITS, ...given.limits });
  const grammar = listOf(source, limits, given.from);

  const planning = planRecords({ ...given, input } as RawRecordOptions, grammar, matcherCompiler(limits));
  let step = planning.next();
  while (!step.done) step = planning.next(compileGrammar(step.value, { limits }));
  const options = { ...step.value, isLive: joinsLines(step.value) };
  return recordJob({ grammar, options, limits }, { input, encoding });
}

function listOf(source: unknown, limits: Limits, from?: Dialect): CompiledGrammar {
  const isNames = (item: unknown): item is string => typeof item === 'string' && /^[\w./-]+(, ?[\w./-]+)+$/.test(item);
  const sources = [source].flat().flatMap((item) => (isNames(item) ? referencesIn(item) : [item]));
  if (sources.length === 0) referencesIn([]);
  const { items, finish } = planList(
    sources.map((item, index) =>
      item === AUTO ? AUTO : { reference: `${index}`, grammar: grammarOf(item, BUILTINS, limits, from) },
    ),
  );
  return finish(items && compileList(items, limits));
}

/** `mask: process.env.MASK`, with the variable unset, must not turn masking off. */
function refuseEmptySafeguards(options: RecordOptions): void {
  const empty = (Object.keys(RECORD_OPTIONS) as (keyof RawRecordOptions)[]).find(
    (name) =>
      RECORD_OPTIONS[name].isSafeguard && name in options && !(options[name] as string | string[] | undefined)?.length,
  );
  if (empty === undefined) return;
  const message = `The option "${empty}" is given, but names nothing. Give it a value, or leave it out.`;
  throw new MaxmunchError('invalid-request', message);
}
