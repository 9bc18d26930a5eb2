// Where loggers, shippers and grammars put a record's time and level. In each list, the first that has one counts.
import type { CompiledGrammar } from '../../compiler/compile.js';
import { pathOf } from '../../compiler/grok/field-paths.js';
import { LEVEL_SCALE, OTLP_SCALE, PRIORITY_SCALE, STATUS_SCALE } from '../../runtime/decision-protocol.js';

/** The severities in the order of their ranks, each with its other spellings. */
export const SEVERITIES = {
  trace: ['trc', 'finest', 'finer', 'verbose', 'vrb', 'silly', 't', 'v'],
  debug: ['dbg', 'dbug', 'fine', 'config', 'd'],
  info: ['notice', 'inf', 'information', 'informational', 'note', 'log', 'i', 'n'],
  warn: ['warning', 'wrn', 'w'],
  error: ['err', 'eror', 'severe', 'fail', 'e'],
  fatal: ['crit', 'critical', 'alert', 'emerg', 'emergency', 'panic', 'dpanic', 'ftl', 'f', 'c'],
};
export const SEVERITY_NAMES = Object.keys(SEVERITIES);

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
export function groupNamed({ kinds, lazy }: CompiledGrammar, name: string): string | undefined {
  const isNamed = (group: string): boolean => (lazy.isGrok ? pathOf(group).join('.') : group) === name;
  return kinds.flatMap(({ groups }) => groups).find(isNamed);
}

/** Whether a rule may find this group anywhere in a text, as `log` does, and not at its place in a format. */
export function isLoose({ source }: CompiledGrammar, group: string): boolean {
  return (source.rules ?? []).some(
    (rule) =>
      'pattern' in rule &&
      rule.pattern?.includes(`(?<${group}>`) &&
      !rule.pattern.startsWith('^') &&
      !rule.next &&
      !rule.push,
  );
}

function possibleIn(grammar: CompiledGrammar, sources: Source[]): Source[] {
  const hasPairs = Object.values(grammar.source.fields ?? {}).some((field) => typeof field === 'object' && field.names);
  return sources.filter(({ name }) => hasPairs || groupNamed(grammar, name));
}

export function timeSources(grammar: CompiledGrammar, timeField?: string): Sources {
  const members = timeField === undefined ? sourcesOf(TIME_NAMES) : [{ name: timeField }];
  const fields = possibleIn(
    grammar,
    timeField === undefined ? sourcesOf('timestamp @timestamp time ts datetime') : [...members, { name: 'timestamp' }],
  );
  return { members, fields, lastMembers: sourcesOf('observedTime') };
}

export function levelSources(grammar: CompiledGrammar, levelField?: string): Sources {
  const has = (names: string): boolean => names.split(' ').some((name) => groupNamed(grammar, name));
  const named = levelField === undefined ? sourcesOf(LEVEL_NAMES) : [{ name: levelField }];
  const members =
    levelField === undefined
      ? [...sourcesOf('severityNumber', OTLP_SCALE), ...named, ...sourcesOf('PRIORITY', PRIORITY_SCALE)]
      : named;
  const numbers = [
    ...sourcesOf(has('facility') ? 'priority' : 'syslog_priority', PRIORITY_SCALE),
    ...(has(REQUEST_NAMES) ? sourcesOf(STATUS_NAMES, STATUS_SCALE) : []),
  ];
  const words = possibleIn(grammar, [
    ...(levelField === undefined ? [] : named),
    ...sourcesOf('level severity lvl loglevel log.level'),
  ]);
  return { members, fields: [...words, ...numbers.filter(({ name }) => has(name))], lastMembers: [] };
}
