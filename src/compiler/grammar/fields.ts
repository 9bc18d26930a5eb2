// Checks the key `fields` against the groups that the rules have.
import { didYouMean } from '../../common/suggest.js';
import { type Field, fieldsOf, type Grammar, pointer } from './grammar.js';
import type { ProblemList } from './problem-list.js';

const ZONE_HINT = 'Give an IANA name, such as Europe/Berlin, an offset, such as "+02:00", or UTC.';

/** With what it takes from the field that its `as` names. */
export function withTarget(field: Field, declared: Map<string, Field>): Field {
  return field.as === undefined ? field : { ...declared.get(field.as), ...field };
}

/** An abbreviation is none: the platform would take "BST" for Bangladesh. */
function isZone(name: string): boolean {
  if (/^(UTC|[+-](0\d|1[0-8])(:?[0-5]\d)?)$/.test(name)) return true;
  try {
    return name.includes('/') && new Intl.DateTimeFormat('en-US', { timeZone: name }) !== undefined;
  } catch {
    return false;
  }
}

/** In a grammar of rows, such as csv: the first rule that is one punctuation mark or a tab. */
export function columnSeparator({ rules, modes = {} }: Grammar): string | undefined {
  return [rules, ...Object.values(modes)]
    .flat()
    .map((rule) => ('literal' in rule ? String(rule.literal) : ''))
    .find((text) => /^[\t,;|]$/.test(text));
}

/** Those that need a group of their name, and have none. */
export function fieldsWithoutGroup(source: Grammar, groups: Set<string>): Set<string> {
  const fields = fieldsOf(source);
  // Any name may come up as a key, a column or a member.
  const isOpen =
    (groups.size === 0 && columnSeparator(source) !== undefined) ||
    source.when !== undefined ||
    [...fields.values()].some(({ names, header }) => names !== undefined || header);
  const targets = new Set([...fields.values()].map((field) => field.as));
  const needsGroup = (name: string, field: Field): boolean =>
    (!isOpen && !targets.has(name)) || withTarget(field, fields).names !== undefined || field.escapes !== undefined;
  return new Set([...fields].flatMap(([name, field]) => (needsGroup(name, field) && !groups.has(name) ? name : [])));
}

export function checkFields(source: Grammar, groups: Set<string>, problems: ProblemList): void {
  const fields = fieldsOf(source);
  const requireGroup = (name: string, path: string): void => {
    if (groups.has(name)) return;
    const hint = didYouMean(name, groups) ?? `Write (?<${name}>…) in a pattern.`;
    problems.report(path, 'undefined-group', `No rule has a group "${name}".`, hint);
  };
  const groupless = fieldsWithoutGroup(source, groups);

  for (const [name, field] of fields) {
    const { type, format, names, timezone } = withTarget(field, fields);
    const path = pointer('/fields', name);
    if (groupless.has(name)) requireGroup(name, path);
    const refuse = (message: string, hint: string): void => problems.report(path, 'conflicting-keys', message, hint);
    if (format !== undefined && type !== 'time' && type !== 'duration')
      refuse('Only a time has a "format".', 'Add "type": "time".');
    if (type === 'duration' && format?.endsWith('-first'))
      refuse('The "format" of a duration is its unit.', 'Use seconds, milliseconds, microseconds or nanoseconds.');
    if (timezone !== undefined && type !== 'time') refuse('Only a time has a "timezone".', 'Add "type": "time".');
    if (timezone !== undefined && !isZone(timezone))
      problems.report(`${path}/timezone`, 'unknown-zone', `"${timezone}" is no time zone.`, ZONE_HINT);
    if (field.as !== undefined && fields.get(field.as)?.as !== undefined)
      refuse(`"${field.as}" has another name itself.`, 'Give the last name here.');
    if (names === undefined) continue;
    if (source.grok) problems.report(`${path}/names`, 'conflicting-keys', 'grok has no pairs.', 'Use rules for them.');
    requireGroup(names, `${path}/names`);
    if (fields.get(names)?.names !== undefined)
      problems.report(
        `${path}/names`,
        'conflicting-keys',
        `"${names}" is a key itself.`,
        'Name the group of the values.',
      );
  }
}
