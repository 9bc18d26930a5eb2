// Where loggers, shippers and grammars put a record's time and level. In each list, the first that has one counts.
import type { CompiledGrammar } from '../../compiler/compile.js';
import { fieldsOf } from '../../compiler/grammar/grammar.js';
import { pathOf } from '../../compiler/grok/field-paths.js';
import { LEVEL_SCALE, OTLP_SCALE, PRIORITY_SCALE, STATUS_SCALE } from '../../runtime/decision-protocol.js';

/** The severities in the order of their ranks, each with its other spellings. */
export const SEVERITIES = {
  trace: ['trc', 'trce', 'trac', 'finest', 'finer', 'verbose', 'verb', 'vrb', 'silly', 't', 'v'],
  debug: ['dbg', 'dbug', 'debu', 'fine', 'config', 'd', '.'],
  info: ['notice', 'inf', 'information', 'informational', 'note', 'noti', 'log', 'system', 'success', 'i', 'n', '*'],
  warn: ['warning', 'wrn', 'deprecated', 'w', '#'],
  error: ['err', 'eror', 'erro', 'severe', 'fail', 'e'],
  fatal: [
    'crit',
    'critical',
    'crt',
    'alert',
    'alrt',
    'emerg',
    'emergency',
    'emgc',
    'panic',
    'dpanic',
    'pnc',
    'pani',
    'ftl',
    'fata',
    'fatl',
    'f',
    'c',
  ],
};
export const SEVERITY_NAMES = Object.keys(SEVERITIES);

export type FieldOwner = Pick<CompiledGrammar, 'source' | 'lazy'> & { kinds: { groups: readonly string[] }[] };

export interface Source {
  name: string;
  scale?: number;
}

export interface Sources {
  members: Source[];
  fields: Source[];
  lastMembers: Source[];
}

/** A logger's own names come before those of shippers: Vector's `timestamp` and Fluent Bit's `date`. */
const TIME_NAMES =
  '@timestamp time ts @t t t.$date asctime datetime eventTime timeMillis __REALTIME_TIMESTAMP timestamp Timestamp date';
/** Python and Monolog put a number of a scale of their own beside the level's name. */
const LEVEL_NAMES = 'levelname level_name level severity lvl log.level loglevel severityText @l Level LogLevel';
const STATUS_NAMES = 'status response http.response.status_code';
const REQUEST_NAMES = 'method verb request http.request.method';

const sourcesOf = (names: string, scale = LEVEL_SCALE): Source[] => names.split(' ').map((name) => ({ name, scale }));

export const MESSAGE_SOURCES: Sources = { members: sourcesOf('message msg'), fields: [], lastMembers: [] };

/** The name of the group that gives this member of `data`, if there is one. */
export function groupNamed({ kinds, lazy, source }: FieldOwner, name: string): string | undefined {
  const isNamed = (group: string): boolean => (lazy.isGrok ? pathOf(group).join('.') : group) === name;
  const targets = [...fieldsOf(source).values()].flatMap((field) => field.as ?? []);
  return [...kinds.flatMap(({ groups }) => groups), ...targets].find(isNamed);
}

/** Those that are declared with the type `level`. */
export function levelFieldsOf({ source }: FieldOwner): string[] {
  return [...fieldsOf(source)].flatMap(([name, { type, as }]) => (type === 'level' ? (as ?? name) : []));
}

function possibleIn(grammar: FieldOwner, sources: Source[]): Source[] {
  const hasPairs = [...fieldsOf(grammar.source).values()].some(({ names }) => names);
  const distinct = [...new Map(sources.map((source) => [source.name, source])).values()];
  return distinct.filter(({ name }) => hasPairs || groupNamed(grammar, name));
}

export function timeSources(grammar: FieldOwner, timeField?: string): Sources {
  const members = timeField === undefined ? sourcesOf(TIME_NAMES) : [{ name: timeField }];
  const fields = possibleIn(
    grammar,
    timeField === undefined ? sourcesOf('timestamp @timestamp time ts datetime') : [...members, { name: 'timestamp' }],
  );
  return { members, fields, lastMembers: sourcesOf('observedTime') };
}

/** The fields whose numbers give a severity. An access line's status comes before the priority of the syslog around it. */
export function levelNumbers(grammar: FieldOwner): Source[] {
  const has = (names: string): boolean => names.split(' ').some((name) => groupNamed(grammar, name));
  return [
    ...(has(REQUEST_NAMES) ? sourcesOf(STATUS_NAMES, STATUS_SCALE) : []),
    ...sourcesOf(has('facility') ? 'priority syslog_priority' : 'syslog_priority', PRIORITY_SCALE),
  ].filter(({ name }) => has(name));
}

export function levelSources(grammar: FieldOwner, levelField?: string): Sources {
  const named = levelField === undefined ? sourcesOf(LEVEL_NAMES) : [{ name: levelField }];
  const members =
    levelField === undefined
      ? [...sourcesOf('severityNumber', OTLP_SCALE), ...named, ...sourcesOf('PRIORITY', PRIORITY_SCALE)]
      : named;
  const words = possibleIn(grammar, [
    ...(levelField === undefined ? [] : named),
    ...levelFieldsOf(grammar).map((name) => ({ name })),
    ...sourcesOf('level severity lvl loglevel log.level'),
  ]);
  return { members, fields: [...words, ...levelNumbers(grammar)], lastMembers: [] };
}
