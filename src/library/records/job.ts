import { MaxmunchError } from '../../common/errors.js';
import { checkLimits, DEFAULT_LIMITS } from '../../common/limits.js';
import { compileGrammar } from '../../compiler/compile.js';
import { BUILTINS } from '../../io/builtins.js';
import { type RecordJob, recordJob } from '../../logs/job.js';
import { MASK_STYLES } from '../../logs/masking/plan.js';
import {
  INPUTS,
  joinsLines,
  MULTILINE_STYLES,
  planRecords,
  type RawRecordOptions,
  WRAPPINGS,
} from '../../logs/options.js';
import { COMPILE_OPTIONS, grammarOf } from '../compile.js';
import { checkOptions, type OptionShape } from '../options.js';
import type { RecordOptions } from './options.js';

// By this type, a new record option does not compile until the library has it.
export const RECORD_OPTIONS: Record<keyof RawRecordOptions | keyof RecordOptions, OptionShape> = {
  ...COMPILE_OPTIONS,
  input: INPUTS,
  field: 'string',
  target: 'string',
  include: 'names',
  mask: 'names',
  maskKeys: 'names',
  maskAs: MASK_STYLES,
  redact: 'names',
  startsWith: 'names',
  multiline: MULTILINE_STYLES,
  unwrap: WRAPPINGS,
  source: 'string',
  timezone: 'string',
  encoding: 'string',
};

const SAFEGUARDS = ['mask', 'maskKeys', 'redact'] as const;

export function recordJobOf(source: unknown, given: RecordOptions): RecordJob {
  checkOptions<Pick<RecordOptions, keyof RawRecordOptions>>(given, RECORD_OPTIONS);
  refuseEmptySafeguards(given);
  const { input = 'lines', encoding } = given;
  const limits = checkLimits({ ...DEFAULT_LIMITS, ...given.limits });
  const grammar = grammarOf(source, BUILTINS, limits, given.from);

  const planning = planRecords({ ...given, input } as RawRecordOptions, grammar);
  let step = planning.next();
  while (!step.done) step = planning.next(compileGrammar(step.value, { limits }));
  const options = { ...step.value, isLive: joinsLines(step.value) };
  return recordJob({ grammar, options, limits }, { input, encoding });
}

/** `mask: process.env.MASK`, with the variable unset, must not turn masking off. */
function refuseEmptySafeguards(options: RecordOptions): void {
  const empty = SAFEGUARDS.find((name) => name in options && !options[name]?.length);
  if (empty === undefined) return;
  const message = `The option "${empty}" is given, but names nothing. Give it a value, or leave it out.`;
  throw new MaxmunchError('invalid-request', message);
}
