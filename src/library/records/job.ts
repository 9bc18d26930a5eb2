import { MaxmunchError } from '../../common/errors.js';
import { checkLimits, DEFAULT_LIMITS } from '../../common/limits.js';
import { compileGrammar } from '../../compiler/compile.js';
import { BUILTINS } from '../../io/builtins.js';
import { matcherCompiler } from '../../logs/conditions/matcher.js';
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
  const grammar = grammarOf(source, BUILTINS, limits, given.from);

  const planning = planRecords({ ...given, input } as RawRecordOptions, grammar, matcherCompiler(limits));
  let step = planning.next();
  while (!step.done) step = planning.next(compileGrammar(step.value, { limits }));
  const options = { ...step.value, isLive: joinsLines(step.value) };
  return recordJob({ grammar, options, limits }, { input, encoding });
}

/** `mask: process.env.MASK`, with the variable unset, must not turn masking off. */
function refuseEmptySafeguards(options: RecordOptions): void {
  const empty = (Object.keys(RECORD_OPTIONS) as (keyof RawRecordOptions)[]).find(
    (name) => RECORD_OPTIONS[name].isSafeguard && name in options && !options[name]?.length,
  );
  if (empty === undefined) return;
  const message = `The option "${empty}" is given, but names nothing. Give it a value, or leave it out.`;
  throw new MaxmunchError('invalid-request', message);
}
