import { MaxmunchError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { namesFrom } from '../common/name-lists.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { columnSeparator } from '../compiler/grammar/fields.js';
import type { Matcher } from './conditions/matcher.js';
import {
  type Decisions,
  planDecisions,
  type Questions,
  type RawDecisionOptions,
  type Route,
} from './conditions/program.js';
import { type MaskPlan, planMasking, type RawMaskOptions, type WithCompiles } from './masking/plan.js';
import { zoneOfOption } from './times/zones.js';

export const INPUTS = ['lines', 'ndjson', 'json'] as const;
export type Input = (typeof INPUTS)[number];

export const INCLUDES = ['fields', 'template', 'data', 'event', 'tokens'] as const;
export type Included = (typeof INCLUDES)[number];

export const WRAPPINGS = ['cri', 'docker'] as const;
export const MULTILINE_STYLES = ['auto'] as const;

/** The options that say which lines make up one record. */
export interface JoinOptions {
  unwrap?: (typeof WRAPPINGS)[number];
  multiline?: (typeof MULTILINE_STYLES)[number];
  source?: string;
}

/** The options of `records` as a query string, a command line or a pipeline gives them. */
export interface RawRecordOptions extends RawMaskOptions, RawDecisionOptions, JoinOptions {
  input?: Input;
  field?: string;
  target?: string;
  include?: string | string[];
  encoding?: string;
  startsWith?: string | string[];
  header?: boolean;
}

export interface RecordOptions extends JoinOptions {
  /** The members that may hold a JSON record's text; the first that is a string does. */
  fields: string[];
  target: string;
  include: Included[];
  timezone?: string;
  startsWith: string[];
  /** With `header`, the byte between a row's columns. */
  separator?: number;
  masking?: MaskPlan;
  decisions?: Decisions;
  /** The input is written as it happens, so a record is not held for a source that has fallen silent. */
  isLive?: boolean;
  /** For a dry run: a record that goes to no sink is written too. */
  showsDropped?: boolean;
}

/** How long a record of a live input waits for further lines of its stack trace. */
export const IDLE_MS = 1000;

export const LINE_MEMBER = 'message';
const LONGEST_NAME = 256;
const USUAL_FIELDS = [LINE_MEMBER, 'log', 'msg'];
const DOCKER_FIELDS = ['log', LINE_MEMBER, 'msg'];
const DEFAULT_INCLUDE: Included[] = ['fields', 'template'];

/** With `routes`, the job writes rows. */
export async function checkRecordOptions(
  raw: RawRecordOptions & Questions,
  grammar: CompiledGrammar,
  limits: Limits,
  compile: (source: object) => Promise<CompiledGrammar> | CompiledGrammar,
  routes?: Route[],
): Promise<RecordOptions> {
  const mayHavePattern = [raw.where, ...(routes ?? []).map(({ when }) => when)].some((text) => text?.includes('~'));
  const compileMatcher = mayHavePattern ? (await import('./conditions/matcher.js')).matcherCompiler(limits) : undefined;
  const planning = planRecords(raw, grammar, compileMatcher, routes);
  let step = planning.next();
  while (!step.done) step = planning.next(await compile(step.value));
  return step.value;
}

export function* planRecords(
  raw: RawRecordOptions & Questions,
  grammar: CompiledGrammar,
  compileMatcher?: (pattern: string) => Matcher,
  routes?: Route[],
): WithCompiles<RecordOptions> {
  const { field, target = 'lex', include = usualInclude(grammar, raw.header) } = raw;
  const usual = raw.unwrap === 'docker' ? DOCKER_FIELDS : USUAL_FIELDS;
  const fields = field !== undefined ? [field] : [...new Set([...usual, ...(grammar.list?.textPaths ?? [])])];
  for (const option of ['field', 'target', 'source', 'timeField', 'levelField'] as const) {
    if (raw[option] === '' || (raw[option]?.length ?? 0) > LONGEST_NAME)
      throw new MaxmunchError('invalid-request', `"${option}" needs from 1 to ${LONGEST_NAME} characters.`);
  }
  if (
    [LINE_MEMBER, ...(field === undefined ? usual : fields)].some(
      (path) => path === target || path.startsWith(`${target}.`),
    )
  ) {
    throw new MaxmunchError(
      'invalid-request',
      `The target "${target}" would overwrite a record's text. Choose another name.`,
    );
  }
  const startsWith = namesFrom(raw.startsWith ?? [], grammar.types, 'startsWith', 'unknown-type');
  const included = namesFrom(
    (typeof include === 'string' ? [include] : include).filter(Boolean),
    INCLUDES,
    'include',
    'unknown-field',
  );
  const { timezone, unwrap, multiline, source } = raw;
  zoneOfOption(timezone);
  checkJoining({ startsWith, unwrap, multiline, source }, target, raw.input);
  const decisions = planDecisions(raw, grammar, compileMatcher, routes, included.includes('data'));
  const separator = raw.header ? separatorOf(grammar) : undefined;
  const masking = yield* planMasking(raw, grammar);
  return {
    fields,
    target,
    include: included,
    timezone,
    startsWith,
    unwrap,
    multiline,
    source,
    separator,
    masking,
    decisions,
  };
}

function usualInclude({ list }: CompiledGrammar, header = false): string[] {
  return [...(list?.hasAuto ? [] : DEFAULT_INCLUDE), ...(list || header ? ['data'] : [])];
}

function separatorOf({ source, list }: CompiledGrammar): number {
  const literal = columnSeparator(source);
  if (literal && !list) return literal.charCodeAt(0);
  throw new MaxmunchError(
    'invalid-request',
    '"header" needs a grammar of rows: csv, csv-semicolon, tsv or one like them.',
  );
}

type Joining = JoinOptions & Pick<RecordOptions, 'startsWith'>;

export const NO_JOINING: Joining = { startsWith: [], unwrap: undefined, multiline: undefined, source: undefined };

export function joinsLines({ startsWith, unwrap, multiline }: Joining): boolean {
  return startsWith.length > 0 || unwrap !== undefined || multiline !== undefined;
}

/** Docker's lines are JSON, whatever their file is called. */
export function readsJson({ unwrap }: JoinOptions, input: Input): boolean {
  return input !== 'lines' || unwrap === 'docker';
}

/** The input may be known only once a batch has come. */
export function checkJoining(options: Joining, target: string, input?: Input): void {
  const { startsWith, unwrap, multiline, source } = options;
  const refuse = (message: string): never => {
    throw new MaxmunchError('invalid-request', message);
  };
  if (multiline && startsWith.length > 0)
    refuse('"multiline" and "startsWith" are two ways to say where a record starts. Choose one.');
  if (unwrap && ['stream', 'time'].includes(target))
    refuse(`The target "${target}" would overwrite a member that "unwrap" gives. Choose another name.`);
  if (source === undefined) return;
  if (!joinsLines(options))
    refuse('"source" says which records may be joined, so it needs "multiline", "startsWith" or "unwrap".');
  if (input && !readsJson(options, input))
    refuse('"source" is a path in JSON records, but the input is plain lines. Set "input" to ndjson or json.');
}

/** What to tell, once, someone whose JSON records are only redacted. */
export function redactNotice(options: RecordOptions, input: Input): string | undefined {
  const { masking } = options;
  if (!readsJson(options, input) || !masking || masking.masks) return undefined;
  return '"redact" searches only the text of a JSON record, and not its other members. Use "mask" to search them all.';
}

export function inputOfMediaType(mediaType = ''): Input {
  if (/msgpack|protobuf/.test(mediaType)) {
    const message = `Records cannot be read as ${mediaType}. Set the shipper to send JSON, NDJSON or lines.`;
    throw new MaxmunchError('unsupported-media-type', message);
  }
  if (/^application\/(x-)?(ndjson|jsonl|json-?lines)$/.test(mediaType)) return 'ndjson';
  return /^(application|text)\/(.+\+)?json$/.test(mediaType) ? 'json' : 'lines';
}
