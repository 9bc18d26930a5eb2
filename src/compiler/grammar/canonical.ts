// The ID is a promise to every later release, so this form must never change for a grammar that compiles today.
// Defaults are left out: a new key changes no old ID.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { isRecord } from '../../common/is-record.js';
import { encodeUtf8 } from '../../common/utf8.js';
import {
  channelOf,
  DEFAULT_TAB_WIDTH,
  FIELD_SWITCHES,
  fieldsOf,
  type Grammar,
  type Include,
  literalsOf,
  pushesOf,
  type Rule,
} from './grammar.js';

const ID_LENGTH = 32;
export const ID_PATTERN = new RegExp(`^[0-9a-f]{${ID_LENGTH}}$`);

export function grammarId(grammar: Grammar): string {
  return bytesToHex(sha256(encodeUtf8(sortedJson(canonicalForm(grammar))))).slice(0, ID_LENGTH);
}

function canonicalForm(grammar: Grammar): object {
  const { ignoreCase, definitions = {}, rules, modes = {}, indentation } = grammar;
  const canonicalRule = (rule: Rule | Include): object =>
    'include' in rule
      ? rule
      : {
          ...rule,
          literal: rule.literal === undefined ? undefined : literalsOf(rule),
          ignoreCase: (rule.ignoreCase ?? ignoreCase) || undefined,
          skip: rule.skip || undefined,
          more: rule.more || undefined,
          channel: channelOf(rule),
          push: pushesOf(rule).length === 1 ? pushesOf(rule)[0] : rule.push,
          pop: rule.pop === 1 || rule.pop || undefined,
          variable: rule.variable || undefined,
        };
  const modeEntries = Object.entries(modes).map(([name, list]) => [name, list.map(canonicalRule)]);
  const fieldEntries = [...fieldsOf(grammar)].map(([name, { type, ...field }]) => [
    name,
    {
      ...field,
      ...Object.fromEntries(FIELD_SWITCHES.map((key) => [key, field[key] || undefined])),
      type: type === 'string' ? undefined : type,
    },
  ]);
  return {
    when: grammar.when,
    dfa: grammar.dfa === 'lazy' ? 'lazy' : undefined,
    indentation: indentation && { comments: [], tabWidth: DEFAULT_TAB_WIDTH, ...indentation },
    grok: grammar.grok && { patterns: {}, ...grammar.grok },
    fields: fieldEntries.length > 0 ? Object.fromEntries(fieldEntries) : undefined,
    definitions: Object.keys(definitions).length > 0 ? definitions : undefined,
    modes: modeEntries.length > 0 ? Object.fromEntries(modeEntries) : undefined,
    rules: rules.map(canonicalRule),
  };
}

function sortedJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(sortedJson).join(',')}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const members = keys.sort().map((key) => `${JSON.stringify(key)}:${sortedJson(value[key])}`);
  return `{${members.join(',')}}`;
}
