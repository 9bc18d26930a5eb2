// Lays a grammar's NFA out for the kernel, as layout.ts describes, in place of the cells of a DFA.
import { NAME, NFA_PART, NFA_STATE } from '../../common/kernel-border.js';
import { wordsIn } from '../../common/words.js';
import { type Alphabet, classesOfByteSets, holdsBetween } from '../automata/alphabet.js';
import type { GrammarNfa } from '../automata/grammar-nfa.js';
import { type Nfa, Op } from '../automata/nfa.js';
import { statesThatLookBehind } from '../automata/subset.js';
import type { Image } from '../tables/image-builder.js';
import * as tables from '../tables/layout.js';
import * as layout from './layout.js';

const OPS: Record<number, number> = {
  [Op.BYTES]: layout.TAKES_BYTE,
  [Op.SPLIT]: layout.SPLITS,
  [Op.ASSERT]: layout.ASSERTS,
  [Op.ACCEPT]: layout.ACCEPTS,
  [Op.EXCEPTED]: layout.EXCEPTS,
  [Op.UNLESS_EXCEPTED]: layout.PASSES_UNLESS_EXCEPTED,
};
const POLICIES = {
  longest: layout.TAKES_LONGEST,
  first: layout.TAKES_FIRST,
  'first-on-signal': layout.TAKES_FIRST_ON_SIGNAL,
};
const STEPS_PER_STATE = 10;
/** A cell has 24 bits for its row. */
const MOST_ROW_BYTES = 1 << 24;

/** Returns a function that puts the cache at an address behind the image, and returns its end. */
export function addNfa(
  image: Image,
  source: GrammarNfa,
  alphabet: Alphabet,
  cacheBytes: number,
): (start: number) => number {
  const { nfa, headEntryOfKind, lookEntryOfKind, contests } = source;
  const { classes, before, after } = alphabet;
  const header = image.allocate(layout.NFA_BYTES / 4);
  const addressOf = addStates(image, nfa, alphabet);
  const heads = new Set([...headEntryOfKind.values(), ...lookEntryOfKind.values()]);
  const contestants = new Set(contests.flat().map(({ entry }) => entry));
  const firstHead = Math.min(...heads);
  const entries = nfa.entries.flatMap((firsts, entry) => {
    const list = image.addWords(firsts.map(addressOf));
    return [list, list + 4 * firsts.length, heads.has(entry) ? 1 : entry < firstHead || contestants.has(entry) ? 0 : 2];
  });
  image.setList(header + layout.NFA_ENTRIES, entries);
  image.set(header + layout.NFA_STACK, image.allocate(nfa.size + nfa.edgeTargets.length));
  image.set(header + layout.NFA_REACHED, image.allocate(nfa.size));

  // A row has the address of its name, its moves, and what it accepts.
  const rowBytes = 4 * (1 + classes.count + after.count);
  const nameBytes = 4 * NAME.words + 4 * nfa.size;
  image.setAll(header + layout.NFA_NAME_BYTES, [nameBytes, rowBytes, before.count, after.count]);
  image.set(tables.LAZY_NFA_FIELD, header);
  image.set(tables.CLASS_COUNT_FIELD, classes.count);
  image.set(tables.STARTS_FIELD, image.allocate(nfa.entries.length * before.count));
  image.set(tables.ENTRY_BYTES_FIELD, 4 * before.count);
  image.setByByte(tables.BYTE_CLASSES, (byte) => classes.of[byte]);
  image.setByByte(tables.START_COLUMNS, (byte) => 4 * before.of[byte]);
  image.setByByte(tables.AFTER_CONTEXTS, (byte) => after.of[byte]);

  const fixedRowBytes = rowBytes * (1 + 2 * layout.WALKS + nfa.entries.length * before.count);
  const startNameBytes = nfa.entries.reduce((sum, { length }) => sum + before.count * (4 * NAME.words + 4 * length), 0);
  if (fixedRowBytes + cacheBytes > MOST_ROW_BYTES) nfa.budget.check('tableBytes', Infinity);
  return (start) => {
    const cache = start + layout.BUCKETS_BYTES;
    const end = cache + fixedRowBytes + cacheBytes + startNameBytes + 2 * layout.WALKS * nameBytes;
    image.setAll(header + layout.NFA_CACHE, [cache, end, start]);
    image.setByByte(tables.MOVE_COLUMNS, (byte) => cache - tables.CELLS + 4 * (1 + classes.of[byte]));
    image.setByByte(tables.ACCEPT_COLUMNS, (byte) => cache - tables.CELLS + 4 * (1 + classes.count + after.of[byte]));
    return 8 * Math.ceil(end / 8);
  };
}

function addStates(image: Image, nfa: Nfa, alphabet: Alphabet): (state: number) => number {
  const { classes, before, after } = alphabet;
  nfa.budget.spend(STEPS_PER_STATE * nfa.size + classes.count * nfa.byteSets.length);
  const firstState = image.allocate(nfa.size * NFA_STATE.words);
  const firstEdge = image.allocate((nfa.edgeTargets.length * layout.EDGE_BYTES) / 4);
  const firstPart = image.allocate(nfa.parts.length * NFA_PART.words);
  const addressOf = (state: number): number => firstState + 4 * state * NFA_STATE.words;
  const partAt = (part: number): number => firstPart + 4 * part * NFA_PART.words;
  const edgeAt = (edge: number): number => firstEdge + edge * layout.EDGE_BYTES;

  const setTables = classesOfByteSets(nfa, alphabet).map((members) => {
    const table = new Uint8Array(classes.count);
    for (const member of members) table[member] = 1;
    return image.addBytes(table);
  });
  const assertionTables = nfa.assertions.map((assertion) => {
    const answers = before.samples.flatMap((previous) =>
      after.samples.map((next) => holdsBetween(assertion, previous, next)),
    );
    return image.addBytes(Uint8Array.from(answers, Number));
  });
  const looksBehind = statesThatLookBehind(nfa);
  for (let state = 0; state < nfa.size; state++) {
    const [op, argument] = [nfa.ops.items[state], nfa.arguments.items[state]];
    const words = wordsIn(NFA_STATE, {
      op: OPS[op],
      argument: op === Op.ASSERT ? assertionTables[argument] : op === Op.EXCEPTED ? partAt(argument) : argument,
      part: partAt(nfa.partOf.items[state]),
      firstEdge: edgeAt(nfa.firstEdge.items[state]),
      edgesEnd: edgeAt(nfa.firstEdge.items[state + 1]),
      looksBehind: looksBehind[state],
    });
    image.setAll(addressOf(state), words);
  }
  for (let edge = 0; edge < nfa.edgeTargets.length; edge++)
    image.setAll(edgeAt(edge), [addressOf(nfa.edgeTargets.items[edge]), setTables[nfa.edgeBytes.items[edge]] ?? 0]);
  for (const [index, part] of nfa.parts.entries()) {
    const matchedMarker = part.matchedMarker === undefined ? 0 : addressOf(part.matchedMarker);
    const firstKept = addressOf(part.firstKept ?? nfa.size);
    const policy = POLICIES[part.policy];
    const words = wordsIn(NFA_PART, { acceptCell: part.kind + 1, policy, matchedMarker, firstKept });
    image.setAll(partAt(index), words);
  }
  return addressOf;
}
