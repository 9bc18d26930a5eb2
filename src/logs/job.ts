import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { checkEncoding } from '../io/decode.js';
import type { Output } from '../runtime/output.js';
import type { Block } from './blocks.js';
import type { Carry } from './carry.js';
import { addTally, type EventTally, emptyTally, keepWithin } from './events/tally.js';
import type { Input, RecordOptions } from './options.js';
import { addGroups, emptyGroups, type GroupTally } from './stats/tally.js';

export interface RecordJob {
  kind: 'records';
  grammar: CompiledGrammar;
  options: RecordOptions;
  input: Input;
  /** Answer a JSON array with an array. All else is one record a line. */
  keepsShape: boolean;
  limits: Limits;
  encoding?: string;
  /** The input is UTF-8 from the middle of another, so nothing is to be told from its first bytes. */
  isDecoded?: boolean;
  /** Each line is JSON with a stamp before it: members that are not to be masked, with a comma after each. */
  hasStamps?: boolean;
  /** The records are the output of a job with `unwrap`. */
  wasUnwrapped?: boolean;
  /** Write nothing, and count the records' events in the totals. */
  countsEvents?: boolean;
  /** Where the input goes on from an earlier one. It stays on the thread that cuts the input. */
  carry?: Carry;
  /** In place of an input: records that their transport has cut. They stay there too. */
  precut?: Block[];
  /** A member that each line gains, as JSON with a comma after it: for conditions, and to be written. */
  gained?: { clear: string; shown: string };
}

/** The part of a job that is the same for every input, and so can be prepared once. */
export type RecordPlan = Pick<RecordJob, 'grammar' | 'options' | 'limits'>;
/** The part that each input brings. */
export type InputFacts = Pick<RecordJob, 'input' | 'encoding' | 'isDecoded'> & { keepsShape?: boolean };

/** Throws `unknown-encoding` now, rather than when the first chunk is decoded. */
export function recordJob({ grammar, options, limits }: RecordPlan, facts: InputFacts, carry?: Carry): RecordJob {
  const { input, isDecoded, keepsShape = false } = facts;
  const encoding = facts.encoding === undefined ? undefined : checkEncoding(facts.encoding);
  return { kind: 'records', grammar, options, limits, input, keepsShape, encoding, isDecoded, carry };
}

export interface RecordTotals {
  bytes: number;
  records: number;
  /** Those of them that have met no condition. */
  dropped: number;
  /** The records that were passed on with an error, and the message of the first. */
  errors: number;
  firstError?: string;
  /** Those that have a warning, and the message of the first. */
  warnings: number;
  firstWarning?: string;
  /** How many masks there were of each label of the job's plan. */
  masked: number[];
  tally?: EventTally;
  groups?: GroupTally;
}

export function noTotals({ options, countsEvents }: Pick<RecordJob, 'options' | 'countsEvents'>): RecordTotals {
  const masked = options.masking?.labels.map(() => 0) ?? [];
  return {
    bytes: 0,
    records: 0,
    dropped: 0,
    errors: 0,
    warnings: 0,
    masked,
    ...(countsEvents && { tally: emptyTally() }),
    ...(options.decisions?.countsGroups && { groups: emptyGroups() }),
  };
}

/** Yields only pauses. */
export function* addTotals(sum: RecordTotals, later: RecordTotals, limits: Limits): Output {
  sum.bytes += later.bytes;
  sum.records += later.records;
  sum.dropped += later.dropped;
  sum.errors += later.errors;
  sum.firstError ??= later.firstError;
  sum.warnings += later.warnings;
  sum.firstWarning ??= later.firstWarning;
  for (const [label, count] of later.masked.entries()) sum.masked[label] += count;
  if (sum.groups && later.groups) addGroups(sum.groups, later.groups, limits);
  if (!sum.tally || !later.tally) return;
  addTally(sum.tally, later.tally);
  yield* keepWithin(sum.tally, limits.events);
}
