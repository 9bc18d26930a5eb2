// Lays the automata out as layout.ts describes.

import type { Budget } from '../../common/limits.js';
import { encodeUtf8 } from '../../common/utf8.js';
import type { Alphabet } from '../automata/alphabet.js';
import type { Dfa } from '../automata/dfa.js';
import type { GrammarNfa } from '../automata/grammar-nfa.js';
import { type GroupAutomaton, NO_MARK, NO_MOVE } from '../automata/group-automaton.js';
import { DEFAULT_TAB_WIDTH, type Indentation, SECRET_VALUE_GROUP } from '../grammar/grammar.js';
import type { IndentationKinds, Kind } from '../grammar/kinds.js';
import { hasExtras, warningOfKind } from '../grammar/kinds.js';
import { isOneStep, type ModeChange, targetOf } from '../grammar/mode-stack.js';
import { BUCKETS_BYTES, PROGRAM_NEXT } from '../lazy-groups/layout.js';
import { addProgram } from '../lazy-groups/program.js';
import { addNfa } from '../lazy-tokens/nfa-image.js';
import { foldBackUps } from './back-ups.js';
import type { Endings } from './endings.js';
import { addFields, type FieldSet } from './field-records.js';
import { FIRST_BACK_UP, type FusedTable, GOES_ON, NEEDS_EXACT } from './fused-table.js';
import type { GroupFinders } from './group-finders.js';
import { addGuesses } from './guesses.js';
import { Image } from './image-builder.js';
import * as layout from './layout.js';
import { placesByOwnMove } from './row-order.js';

/** For tests and benchmarks: each is on unless it is false. */
export interface TableOptions {
  /** Off, a small grammar gets the layout of a large one. */
  directTable?: boolean;
  /** Off, the lanes trace states, as they must for many kinds. */
  kindTags?: boolean;
  foldBackUps?: boolean;
  /** Off, the exact scanner takes every token with trailing context. */
  guesses?: boolean;
  /** Off, every group is found by its automaton. */
  groupPlaces?: boolean;
  /** For each cache of a lazy automaton, in place of CACHE_BYTES. */
  cacheBytes?: number;
  /** Adds more of its own, before the caches are placed. */
  extend?(image: Image): void;
}

interface WholeDfa {
  dfa: Dfa;
  table: FusedTable;
}

interface LazyDfa {
  nfa: GrammarNfa;
  alphabet: Alphabet;
}

export interface ImageSource {
  tokens: WholeDfa | LazyDfa;
  types: string[];
  isGrok: boolean;
  fields: FieldSet;
  indentation?: { source: Indentation; kinds: IndentationKinds };
  endings: Endings;
  entries: GrammarNfa;
  groupsOfKind: Map<number, GroupFinders>;
  options: TableOptions;
}

const MOST_DIRECT_ROWS = 2688;
const MOST_FOLDED_ROWS = 3456;
const LONGEST_FOLDED_BACK_UP = 16;
const MOST_DIRECT_ROWS_WITH_GUESSES = 6656;
const CHECK_NUMBERS = { luhn: layout.LUHN_CHECK, iban: layout.IBAN_CHECK };
const CACHE_BYTES = 8 * 1024 * 1024;
/** A cell for each step; for a lazy automaton also its column, and room for checkpoints. */
const TRAIL_BYTES_PER_BYTE = 4;
const LAZY_TRAIL_BYTES_PER_BYTE = 12;
/** The text that `until` waits for lies there too, with a word for each of its bytes. */
const CLOSER_TRAIL_BYTES_PER_BYTE = 8;
const WORDS_PER_CACHE_LINE = 16;

export function buildImage(source: ImageSource, budget: Budget): Uint8Array {
  const image = new Image();
  image.allocate((layout.CELLS - layout.IMAGE) / 4);
  const { tokens, options } = source;
  const cacheBytes = options.cacheBytes ?? CACHE_BYTES;
  const placeCache = 'nfa' in tokens && addNfa(image, tokens.nfa, tokens.alphabet, cacheBytes);
  if ('dfa' in tokens) addCells(image, tokens, source);
  addEndings(image, source);
  addKinds(image, source);
  addContests(image, source);
  const hasClosers = addClosers(image, source);
  addIndentation(image, source);
  const moveBytes = addPrograms(image, source);
  options.extend?.(image);
  let end = image.allocate(0);
  if (placeCache) end = placeCache(end);
  if (moveBytes > 0) {
    const limit = end + BUCKETS_BYTES + cacheBytes;
    image.setAll(layout.GROUP_CACHE_FIELD, [end, limit]);
    // A checkpoint's row and one move are added after the cache has last been seen to have room.
    end = limit + 8 * Math.ceil(moveBytes / 4);
  }
  image.set(layout.TABLES_END_FIELD, end);
  const trailBytes = hasClosers ? CLOSER_TRAIL_BYTES_PER_BYTE : TRAIL_BYTES_PER_BYTE;
  image.set(layout.TRAIL_BYTES_PER_BYTE_FIELD, moveBytes > 0 ? LAZY_TRAIL_BYTES_PER_BYTE : trailBytes);
  budget.check('tableBytes', end - layout.IMAGE);
  return new Uint8Array(image.words.view().slice().buffer);
}

function addCells(image: Image, { dfa, table: plainTable }: WholeDfa, source: ImageSource): void {
  const { endings, entries, options } = source;
  const { before, after } = dfa.alphabet;
  const { classes } = plainTable;
  const { kinds, haveTags: tagsSuffice } = endings;
  const isSmall = options.directTable !== false && tagsSuffice && plainTable.rowCount <= MOST_DIRECT_ROWS;
  const spareTags = [...Array(256).keys()].filter(
    (tag) => tag % layout.SKIP_TAG > endings.list.length && tag !== layout.EXACT_TAG,
  );
  let table = plainTable;
  const hasTrailing = kinds.some((kind) => kind.hasTrailing);
  if (isSmall && options.foldBackUps !== false) {
    // Guesses would multiply the copies.
    const bytes = hasTrailing ? 1 : LONGEST_FOLDED_BACK_UP;
    table = foldBackUps(table, { rows: MOST_FOLDED_ROWS, backUps: spareTags.length, bytes });
  }
  if (tagsSuffice && options.guesses !== false) table = addGuesses(table, dfa, endings, entries.headEntryOfKind);
  const direct = isSmall && table.rowCount <= MOST_DIRECT_ROWS_WITH_GUESSES;
  const { rowCount, targets } = table;
  const moveColumns = direct ? 256 : classes.count;
  const factsColumn = moveColumns + after.count;
  // An odd number of cache lines between neighbours keeps them from competing for the same few cache sets.
  const padded = (words: number): number => (Math.ceil(words / WORDS_PER_CACHE_LINE) | 1) * WORDS_PER_CACHE_LINE;
  const [rowStep, columnStep] = direct ? [padded(factsColumn + 1), 1] : [1, padded(rowCount)];

  const places = direct ? undefined : placesByOwnMove(table, classes.count);
  const wordOf = (row: number): number => rowStep * (places ? places[row] : row);

  const firstWord = (image.allocate(direct ? rowCount * rowStep : (factsColumn + 1) * columnStep) - layout.IMAGE) / 4;
  const cells = image.words.items.subarray(firstWord);
  const tagOf = (outcome: number): number => {
    if (outcome <= FIRST_BACK_UP) return spareTags[FIRST_BACK_UP - outcome];
    return outcome >= 0 ? tagOfEnding(endings, outcome) : outcome === NEEDS_EXACT ? layout.EXACT_TAG : 0;
  };
  const cellOfClass = new Int32Array(classes.count);
  const classOfColumn = direct ? classes.of : Uint8Array.from(cellOfClass.keys());
  for (let row = 0; row < rowCount; row++) {
    const word = wordOf(row);
    let canGoOn = false;
    for (let byteClass = 0; byteClass < classes.count; byteClass++) {
      const outcome = table.outcomeOf(row, byteClass);
      canGoOn ||= outcome === GOES_ON;
      const tag = tagOf(outcome);
      cellOfClass[byteClass] = ((4 * wordOf(targets[row * classes.count + byteClass])) << layout.TAG_BITS) | tag;
    }
    spread(cellOfClass, classOfColumn, cells, word, columnStep);
    const kind = table.acceptOf(row, 0);
    // Groups and trailing context are worked out later, and may look at the next byte.
    let final = !canGoOn && kind >= 0 && kinds[kind].rulePath === undefined;
    for (let context = 0; context < after.count; context++) {
      final &&= table.acceptOf(row, context) === kind;
      cells[word + (moveColumns + context) * columnStep] = table.acceptOf(row, context) + 1;
    }
    cells[word + factsColumn * columnStep] = 4 * wordOf(table.originalOf(row)) + (final ? layout.IS_FINAL : 0);
  }

  image.set(layout.TAGS_SUFFICE_FIELD, Number(tagsSuffice));
  image.set(layout.IS_DIRECT_FIELD, Number(direct));
  image.set(layout.FACTS_COLUMN_FIELD, 4 * columnStep * factsColumn);
  table.backUps.forEach(({ ending, bytes, outcome }, index) => {
    const tag = spareTags[index];
    const rest = outcome === undefined ? bytes << layout.BACK_UP_BYTES_SHIFT : (tag ^ tagOf(outcome)) << 8;
    image.set(layout.BACK_UPS + 4 * tag, tagOf(ending) | rest);
  });
  image.set(layout.BACK_UP_COUNT_FIELD, table.backUps.length);
  image.set(layout.ENDING_COUNT_FIELD, endings.list.length);
  image.set(layout.HAS_TRAILING_FIELD, Number(hasTrailing));
  image.set(layout.CLASS_COUNT_FIELD, classes.count);
  image.set(layout.ROW_COUNT_FIELD, rowCount);
  image.set(layout.ROW_BYTES_FIELD, 4 * rowStep);
  image.setByByte(layout.BYTE_CLASSES, (byte) => classes.of[byte]);
  image.setByByte(layout.MOVE_COLUMNS, (byte) => 4 * columnStep * (direct ? byte : classes.of[byte]));
  image.setByByte(layout.ACCEPT_COLUMNS, (byte) => 4 * columnStep * (moveColumns + after.of[byte]));
  image.setByByte(layout.START_COLUMNS, (byte) => 4 * before.of[byte]);

  image.set(layout.STARTS_FIELD, image.addWords(table.starts.map((row) => 4 * wordOf(row))));
  image.set(layout.LANE_STARTS_FIELD, image.addWords(table.laneStarts.map((row) => 4 * wordOf(row))));
  image.set(layout.ENTRY_BYTES_FIELD, 4 * before.count);
}

/** By itself, so that a fresh process soon has it optimized. */
function spread(
  cellOfClass: Int32Array,
  classOfColumn: Uint8Array,
  cells: Int32Array,
  word: number,
  step: number,
): void {
  for (let column = 0; column < classOfColumn.length; column++)
    cells[word + column * step] = cellOfClass[classOfColumn[column]];
}

function tagOfEnding(endings: Endings, ending: number): number {
  return (endings.haveTags ? ending + 1 : 1) | (endings.kinds[endings.kindOf(ending)].skip ? layout.SKIP_TAG : 0);
}

function addEndings(image: Image, { endings }: ImageSource): void {
  const { kinds, list, edgeKind, modeCount } = endings;
  const usesStack = kinds.some(({ change }) => change && change.pops + change.pushes.length > 0);
  const bytes = new Uint8Array(layout.CELLS - layout.ENDING_KINDS);
  list.forEach(({ kind, mode }, ending) => {
    const flags = kind === edgeKind && usesStack ? layout.EMPTIES_STACK : flagsOf(kinds[kind]);
    image.setAll(layout.ENDINGS + layout.ENDING_BYTES * tagOfEnding(endings, ending), [mode, flags]);
    bytes[ending + 1] = kind;
    if (flags & (layout.PUSHES | layout.POPS | layout.EMPTIES_STACK))
      bytes[layout.ENDING_STACK_MARKS - layout.ENDING_KINDS + ending + 1] = 0xff;
  });
  image.setAll(layout.ENDING_KINDS, new Int32Array(bytes.buffer));
  const areKinds =
    modeCount === 1 &&
    list.length === kinds.length &&
    kinds.every(({ change, hasTrailing }) => !change && !hasTrailing);
  image.set(layout.LOOKS_UP_ENDINGS_FIELD, Number(endings.haveTags && !areKinds));
  image.set(layout.EDGE_KIND_FIELD, edgeKind);
}

function changeFlags(change: ModeChange): number {
  if (!isOneStep(change)) return layout.CHANGES_SEVERAL;
  if (change.pops > 0) return layout.POPS;
  if (change.pushes.length === 0) return layout.SWITCHES;
  return layout.PUSHES | (((change.next ?? -1) + 1) << layout.RETURN_MODE_SHIFT);
}

function addTarget(image: Image, change: ModeChange): number {
  const { pops, next = -1, pushes } = change;
  return isOneStep(change) ? (targetOf(change) ?? 0) : image.addWords([pops, next, pushes.length, ...pushes]);
}

function flagsOf(kind: Kind): number {
  return (
    (kind.closer ? layout.RUNS_ON : 0) |
    (kind.closer?.ignoreCase ? layout.CLOSER_IGNORES_CASE : 0) |
    (kind.more ? layout.IS_PIECE : 0) |
    (kind.looks ? layout.LOOKS_AHEAD : 0) |
    (kind.skip ? layout.SKIPS : 0) |
    (kind.variable ? layout.VARIES : 0) |
    (kind.change ? changeFlags(kind.change) : 0) |
    (kind.hasTrailing ? layout.HAS_TRAILING : 0) |
    (kind.lazy ? layout.HAS_LAZY_HEAD : 0) |
    (hasExtras({ ...kind, channel: undefined }) ? layout.HAS_EXTRAS : 0)
  );
}

function addKinds(image: Image, source: ImageSource): void {
  const { types, fields, isGrok, entries, groupsOfKind } = source;
  const { kinds, edgeKind } = source.endings;
  const records = image.allocate((kinds.length * layout.KIND_BYTES) / 4);
  image.set(layout.KINDS_FIELD, records);
  image.set(layout.ERROR_KIND_FIELD, types.length - 1);
  image.set(layout.HAS_PIECES_FIELD, Number(kinds.some(({ more }) => more)));
  const names = types.map((type) => {
    const json = encodeUtf8(JSON.stringify(type));
    return { address: image.addBytes(json), bytes: json.length };
  });
  const fieldRecords = addFields(image, [fields])[0];
  const warnings = new Map<string, number[]>();
  kinds.forEach((kind, index) => {
    const record = records + index * layout.KIND_BYTES;
    const { fixed, automaton, secret = -1 } = groupsOfKind.get(index) ?? {};
    image.set(record + layout.KIND_TYPE, kind.type);
    const warning = index === edgeKind ? undefined : warningOfKind(kind, types, isGrok);
    const isValue = kind.groups[secret] === SECRET_VALUE_GROUP;
    const flags = flagsOf(kind) | (warning ? layout.WARNS : 0) | (isValue ? layout.SECRET_IS_VALUE : 0);
    image.set(record + layout.KIND_FLAGS, flags);
    if (warning) {
      const json = encodeUtf8(`${JSON.stringify(warning).slice(0, -1)},"offset":`);
      const place = warnings.get(warning.message) ?? [image.addBytes(json), json.length];
      warnings.set(warning.message, place);
      image.setAll(record + layout.KIND_WARNING, place);
    }
    image.set(record + layout.KIND_TARGET_MODE, kind.change ? addTarget(image, kind.change) : 0);
    image.set(
      record + layout.KIND_HEAD_ENTRY,
      entries.headEntryOfKind.get(index) ?? entries.lookEntryOfKind.get(index) ?? 0,
    );
    image.set(
      record + layout.KIND_LOOKS,
      kind.looks?.reduceRight((bits, matches) => 2 * bits + Number(matches), 1) ?? 0,
    );
    image.set(record + layout.KIND_ENDS_PIECES, Number(kind.endsPieces ?? false));
    image.set(record + layout.KIND_GROUP_AUTOMATON, automaton ? addGroups(image, automaton) : 0);
    image.set(record + layout.KIND_NAME, names[kind.type].address);
    image.set(record + layout.KIND_NAME_BYTES, names[kind.type].bytes);
    if (kind.channel) {
      const json = encodeUtf8(`"channel":${JSON.stringify(kind.channel)},`);
      image.setAll(record + layout.KIND_CHANNEL, [image.addBytes(json), json.length]);
    }
    image.set(record + layout.KIND_FIELDS, image.addWords(kind.groups.map((name) => fieldRecords.get(name) ?? 0)));
    image.set(record + layout.KIND_GROUP_SLOTS, image.allocate(2 * kind.groups.length));
    image.set(record + layout.KIND_SHORTEST_PLACED, fixed?.shortestToken ?? layout.NEVER_PLACED);
    const places = fixed?.places.flatMap(({ isFromEnd, distance }) => (isFromEnd ? [-1, -distance] : [0, distance]));
    image.set(record + layout.KIND_GROUP_PLACES, image.addWords(places ?? []));
    image.set(record + layout.KIND_SECRET_GROUP, secret);
    image.set(record + layout.KIND_CHECK, kind.check ? CHECK_NUMBERS[kind.check] : 0);
    image.set(record + layout.KIND_GROUP_COUNT, kind.groups.length);
  });
}

function addContests(image: Image, { entries: { contests, lookEntryOfKind } }: ImageSource): void {
  if (lookEntryOfKind.size === 0) return;
  const lists = image.allocate(2 * contests.length);
  image.set(layout.CONTESTS_FIELD, lists);
  for (const [mode, contest] of contests.entries())
    image.setList(
      lists + 8 * mode,
      contest.flatMap(({ entry, kind = -1 }) => [entry, kind + 1]),
    );
}

function kindRecordIn(image: Image, kind: number): number {
  return image.get(layout.KINDS_FIELD) + kind * layout.KIND_BYTES;
}

/** Returns whether there are any. */
function addClosers(image: Image, { endings: { kinds } }: ImageSource): boolean {
  kinds.forEach(({ closer, fault }, kind) => {
    if (fault === 'unclosed-token') image.set(layout.UNCLOSED_KIND_FIELD, kind);
    if (!closer) return;
    const words = closer.parts.flatMap((part) => {
      if (typeof part === 'number') return [0, part];
      const bytes = encodeUtf8(part);
      return [image.addBytes(bytes), bytes.length];
    });
    const parts = image.addWords(words);
    image.setAll(kindRecordIn(image, kind) + layout.KIND_CLOSER, [parts, parts + 4 * words.length]);
  });
  return kinds.some(({ closer }) => closer);
}

function addIndentation(image: Image, { indentation, endings, types }: ImageSource): void {
  if (!indentation) return;
  const { newline, comments = [], tabWidth = DEFAULT_TAB_WIDTH } = indentation.source;
  const { indent, dedent, blank, lastNewline, inconsistent } = indentation.kinds;
  const made = [indent, dedent, blank, lastNewline, inconsistent];
  const roles = new Map(comments.map((type) => [type, layout.IS_COMMENT])).set(newline, layout.ENDS_LINE);
  const sieve = new Uint8Array(16);
  let seesSkipped = false;
  endings.kinds.forEach(({ type, skip, more }, kind) => {
    const isEdge = kind === endings.edgeKind;
    const role = isEdge || more ? 0 : (roles.get(types[type]) ?? 0);
    const flags = kindRecordIn(image, kind) + layout.KIND_FLAGS;
    if (role) image.set(flags, image.get(flags) | role);
    if (isEdge || role === layout.ENDS_LINE) sieve[kind % 16] |= 1 << ((kind >> 4) % 8);
    seesSkipped ||= skip && (role !== 0 || made.includes(kind));
  });
  const record = [...made, tabWidth, Number(seesSkipped), ...new Int32Array(sieve.buffer)];
  image.set(layout.INDENTATION_FIELD, image.addWords(record));
}

/** Returns the most that one of their moves can take of the cache, or 0 if there are none. */
function addPrograms(image: Image, { groupsOfKind }: ImageSource): number {
  let mostBytes = 0;
  for (const [kind, { programs = [] }] of groupsOfKind) {
    const record = kindRecordIn(image, kind);
    let link = record + layout.KIND_GROUP_PROGRAM;
    for (const program of programs) {
      const { address, moveBytes } = addProgram(image, program);
      image.set(link, address);
      link = address + PROGRAM_NEXT;
      if (program.isSearch) image.set(layout.GROK_KIND_FIELD, record);
      mostBytes = Math.max(mostBytes, moveBytes);
    }
  }
  return mostBytes;
}

function addGroups(image: Image, { alphabet, starts, rows, moves, marks }: GroupAutomaton): number {
  const { classes, before, after } = alphabet;
  const automaton = image.allocate(layout.GROUP_HEADER_BYTES / 4);
  const firstRow = image.allocate(rows.length);
  const firstMark = image.allocate(3 * marks.length);
  const rowAddress = (state: number): number => firstRow + 4 * state * (classes.count + after.count);
  const markAddress = (mark: number): number => (mark === NO_MARK ? 0 : firstMark + 12 * mark);

  image.setByByte(automaton + layout.GROUP_MOVE_COLUMNS, (byte) => 4 * classes.of[byte]);
  image.setByByte(automaton + layout.GROUP_END_COLUMNS, (byte) => 4 * (classes.count + after.of[byte]));
  image.setByByte(automaton + layout.GROUP_FIRST_ROWS, (byte) => rowAddress(starts[before.of[byte]]));
  marks.forEach(({ slot, clears, earlier }, mark) => {
    image.setAll(markAddress(mark), [4 * slot, Number(clears), markAddress(earlier)]);
  });
  const moveAddresses = Array.from({ length: moves.size }, (_, move) => {
    const words = moves
      .get(move)
      .map((word, i) => (i === 0 ? rowAddress(word) : i % 2 === 1 ? word : markAddress(word)));
    return image.addWords(words);
  });
  image.setAll(
    firstRow,
    rows.map((move) => (move === NO_MOVE ? 0 : moveAddresses[move])),
  );
  return automaton;
}
