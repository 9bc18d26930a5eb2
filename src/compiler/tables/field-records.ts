// The part of the tables that says what a log record's fields are called, and how they go into its `data`.
import { encodeUtf8, utf8Length } from '../../common/utf8.js';
import { withTarget } from '../grammar/fields.js';
import { type Field, TIME_FORMATS } from '../grammar/grammar.js';
import type { Kind } from '../grammar/kinds.js';
import { looseGroups } from '../grammar/loose-groups.js';
import type { ResolvedGrammar } from '../grammar/resolve.js';
import { pathsOf } from '../grok/field-paths.js';
import type { Image } from './image-builder.js';
import * as layout from './layout.js';

/** The fields of one grammar. Their records are in the order of `names`. */
export interface FieldSet {
  names: string[];
  declared: Map<string, Field>;
  isNested: boolean;
  /** Those that do not follow from its declaration. */
  flagsOf(name: string): number;
}

const TYPE_NUMBERS = {
  string: layout.STRING_TYPE,
  level: layout.STRING_TYPE,
  integer: layout.INTEGER_TYPE,
  number: layout.NUMBER_TYPE,
  boolean: layout.BOOLEAN_TYPE,
  time: layout.TIME_TYPE,
  duration: layout.DURATION_TYPE,
};
const ESCAPE_FLAGS = {
  backslash: layout.BACKSLASH_ESCAPES,
  quoted: layout.QUOTED_ESCAPES,
  punctuation: layout.PUNCTUATION_ESCAPES,
};
const SWITCH_FLAGS = [
  ['list', layout.IS_LIST],
  ['event', layout.HOLDS_EVENT],
  ['as', layout.IS_ALIAS],
  ['constant', layout.IS_CONSTANT],
  ['rest', layout.TAKES_REST],
  ['wraps', layout.WRAPS],
  ['header', layout.NAMES_COLUMNS],
] as const;

export function fieldSetOf({ source, fields, grok }: ResolvedGrammar, kinds: Kind[]): FieldSet {
  const targets = [...fields.values()].flatMap((field) => field.as ?? []);
  const names = [...new Set([...kinds.flatMap(({ groups }) => groups), ...fields.keys(), ...targets])];
  const loose = looseGroups(source);
  const flagsOf = (name: string): number =>
    (loose.has(name) ? layout.IS_LOOSE : 0) | (source.when === undefined ? 0 : layout.IS_JSON_MEMBER);
  return { names, declared: fields, isNested: grok !== undefined, flagsOf };
}

/** Returns for each set the address of each name's record. Fields with one name in `data` share a member, whatever their set. */
export function addFields(image: Image, sets: FieldSet[]): Map<string, number>[] {
  const count = sets.reduce((sum, { names }) => sum + names.length, 0);
  let next = image.allocate((count * layout.FIELD_BYTES) / 4);
  image.setAll(layout.FIELDS_FIELD, [next, next + count * layout.FIELD_BYTES]);
  const names = new Names(image);
  return sets.map((set) => {
    const records = new Map(set.names.map((name, index) => [name, next + index * layout.FIELD_BYTES]));
    const end = next + records.size * layout.FIELD_BYTES;
    addSet(image, set, records, [next, end], names);
    next = end;
    return records;
  });
}

function addSet(image: Image, set: FieldSet, records: Map<string, number>, peers: number[], names: Names): void {
  const { declared } = set;
  const inPairs = new Set(
    [...declared].flatMap(([key, { names: value }]) => (value === undefined ? [] : [key, value])),
  );
  const lengths = set.names.reduce((bits, name) => (inPairs.has(name) ? bits : bits | (1 << utf8Length(name))), 0);
  const paths = set.isNested ? pathsOf(set.names) : undefined;
  const pathOf = (name: string): string[] => paths?.get(name) ?? [name];
  const firstWithPath = new Map(set.names.toReversed().map((name) => [JSON.stringify(pathOf(name)), name]));

  for (const [name, record] of records) {
    // In grok, [a][b] and a.b are one member, which has the type of the first.
    const field = withTarget(declared.get(firstWithPath.get(JSON.stringify(pathOf(name))) ?? name) ?? {}, declared);
    const { type = 'string', format, escapes, names: value, timezone } = field;
    const switches = SWITCH_FLAGS.reduce((flags, [key, flag]) => flags | (field[key] ? flag : 0), 0);
    const flags =
      set.flagsOf(name) |
      switches |
      (inPairs.has(name) ? layout.IS_IN_PAIR : 0) |
      (escapes ? ESCAPE_FLAGS[escapes] : 0);
    names.name(record, name);
    image.set(record + layout.FIELD_TWIN, names.twinOf(name, record));
    image.set(record + layout.FIELD_TYPE, TYPE_NUMBERS[type]);
    image.set(record + layout.FIELD_FLAGS, flags);
    image.set(record + layout.FIELD_TIME_FORMAT, format ? TIME_FORMATS.indexOf(format) + 1 : 0);
    image.set(record + layout.FIELD_VALUE_FIELD, value === undefined ? 0 : (records.get(value) ?? 0));
    image.setAll(record + layout.FIELD_PEERS, [...peers, lengths]);
    if (timezone !== undefined) image.setBytes(record + layout.FIELD_ZONE, encodeUtf8(timezone));
    if (field.default !== undefined) image.setBytes(record + layout.FIELD_DEFAULT, encodeUtf8(field.default));
  }
  for (const [name, record] of records) {
    const target = declared.get(name)?.as;
    const own = target ?? name;
    const member = inPairs.has(name) ? record : names.memberAt(pathOf(own), own, records.get(own) ?? record);
    image.set(record + layout.FIELD_MEMBER, member);
    image.set(record + layout.FIELD_BIT, Math.floor(member / layout.FIELD_BYTES) % 64);
    image.set(member + layout.FIELD_BIT, image.get(record + layout.FIELD_BIT));
    if (target !== undefined)
      image.set(member + layout.FIELD_FLAGS, image.get(member + layout.FIELD_FLAGS) | layout.HAS_ALIASES);
  }
}

/** What all sets share. */
class Names {
  private readonly twins = new Map<string, number>();
  private readonly members = new Map<string, number>();
  private readonly lastChildren = new Map<number, number>();

  constructor(private readonly image: Image) {}

  name(record: number, name: string): void {
    const twin = this.twins.get(name);
    for (const [word, text] of [
      [layout.FIELD_NAME, `${JSON.stringify(name)}:`],
      [layout.FIELD_KEY, name],
    ] as const) {
      if (twin === undefined) this.image.setBytes(record + word, encodeUtf8(text));
      else this.image.setAll(record + word, [this.image.get(twin + word), this.image.get(twin + word + 4)]);
    }
  }

  twinOf(name: string, record: number): number {
    if (!this.twins.has(name)) this.twins.set(name, record);
    return this.twins.get(name) ?? record;
  }

  /** A field whose path is just its name is its own member. */
  memberAt(path: string[], name: string, field: number): number {
    const { image } = this;
    let parent = 0;
    for (const [index, key] of path.entries()) {
      const identity = `${parent} ${index === path.length - 1} ${key}`;
      let member = this.members.get(identity);
      if (member === undefined) {
        member = key === name ? field : image.allocate(layout.FIELD_BYTES / 4);
        this.members.set(identity, member);
        this.name(member, key);
        image.set(member + layout.FIELD_PARENT, parent);
        const sibling = this.lastChildren.get(parent);
        if (parent !== 0)
          image.set(sibling ? sibling + layout.FIELD_NEXT_SIBLING : parent + layout.FIELD_FIRST_CHILD, member);
        this.lastChildren.set(parent, member);
      }
      parent = member;
    }
    return parent;
  }
}
