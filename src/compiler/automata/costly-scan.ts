// Warns of a grammar that some text would take beyond the limit scanSteps. With a{10000}b and a, each token of "aaaa…"
// reads 10,000 bytes ahead, in states that no earlier walk had at the same place, so the scanner's memo is of no help.
//
// That takes a long chain of states. The texts that are tried repeat the first few bytes of the way into such a chain.
// So a warning has an example, but a grammar that only some irregular text makes costly gets none.
import type { Warning } from '../../common/errors.js';
import { DEFAULT_LIMITS, describeLimit } from '../../common/limits.js';
import { decodeUtf8 } from '../../common/utf8.js';
import type { ResolvedRule } from '../grammar/resolve.js';
import type { Automata } from './build.js';
import { DEAD, NO_KIND } from './dfa.js';
import { isContinuation, readableSamples } from './examples.js';

/** The default, so that a grammar has the same warnings wherever it is compiled. */
const MOST_STEPS = DEFAULT_LIMITS.scanSteps;
/** A walk that backs up is made twice: the second time for the memo. */
const LONG_CHAIN = MOST_STEPS / 2;
const MOST_CHAINS = 32;
const LONGEST_UNIT = 32;

interface Way {
  mode: number;
  bytes: Uint8Array;
}

export function* costlyScanWarnings(automata: Automata, modes: ReadonlySet<number>): Generator<Warning> {
  if (automata.dfa.stateCount <= LONG_CHAIN) return;
  const reported = new Set<ResolvedRule>();
  for (const { mode, bytes } of waysIntoChains(automata, modes)) {
    for (let length = 1; length <= LONGEST_UNIT; length++) {
      if (isContinuation(bytes[length])) continue;
      const unit = bytes.subarray(0, length);
      const rule = costlyRule(automata, mode, unit);
      if (!rule || reported.has(rule)) continue;
      reported.add(rule);
      const example = decodeUtf8(unit);
      const message =
        `Where ${JSON.stringify(example)} is repeated, the rule for ${rule.source.type} reads far ahead from each token ` +
        `and then backs up. Such a text may be refused for needing more than ${describeLimit(DEFAULT_LIMITS, 'scanSteps')}. ` +
        'Use * or + in place of a large {n,m}.';
      yield { code: 'costly-scan', message, path: rule.path, example };
    }
  }
}

/** Shortest ways to some of the states that lie LONG_CHAIN bytes from a start. */
function waysIntoChains({ dfa }: Automata, modes: ReadonlySet<number>): Way[] {
  const { classes, before } = dfa.alphabet;
  const samples = readableSamples(classes);
  const isSeen = new Uint8Array(dfa.stateCount);
  const cameFrom = new Int32Array(dfa.stateCount);
  const cameBy = new Uint8Array(dfa.stateCount);
  const modeOfStart = new Map<number, number>();
  for (const mode of modes) {
    for (const start of dfa.starts.subarray(mode * before.count, (mode + 1) * before.count))
      if (start !== DEAD) modeOfStart.set(start, mode);
  }
  let level = [...modeOfStart.keys()];
  for (const start of level) isSeen[start] = 1;
  for (let depth = 0; depth < LONG_CHAIN && level.length > 0; depth++) {
    const next: number[] = [];
    for (const state of level) {
      for (const byte of samples) {
        const target = dfa.moves[state * classes.count + classes.of[byte]];
        if (target === DEAD || isSeen[target]) continue;
        isSeen[target] = 1;
        cameFrom[target] = state;
        cameBy[target] = byte;
        next.push(target);
      }
    }
    level = next;
  }
  return level.slice(0, MOST_CHAINS).map((last) => {
    const bytes = new Uint8Array(LONG_CHAIN);
    let state = last;
    for (let at = LONG_CHAIN - 1; at >= 0; at--, state = cameFrom[state]) bytes[at] = cameBy[state];
    return { mode: modeOfStart.get(state) ?? 0, bytes };
  });
}

/** Walks `unit` repeated without end. Returns the rule to blame if the walk reads too far beyond its token. */
function costlyRule(automata: Automata, mode: number, unit: Uint8Array): ResolvedRule | undefined {
  const { dfa, headEntryOfKind } = automata;
  const { classes, before, after } = dfa.alphabet;
  // The states between two units. Once one comes again, later walks meet this one and the memo stops them.
  const rounds = new Set<number>();
  let state = dfa.starts[mode * before.count + before.of[unit[unit.length - 1]]];
  let [read, tokenLength] = [0, 0];
  const stepsPerByte = (): number => (2 * (read - tokenLength)) / Math.max(tokenLength, unit.length);
  for (; state !== DEAD && tokenLength < LONG_CHAIN; read++) {
    const byte = unit[read % unit.length];
    if (read % unit.length === 0) {
      if (rounds.has(state)) break;
      rounds.add(state);
    }
    // A text can break off just before the next match. Its walks are then half as long on average.
    if (stepsPerByte() > 2 * MOST_STEPS) break;
    const kind = dfa.accepts[state * after.count + after.of[byte]];
    // What trailing context has read is read again.
    if (kind !== NO_KIND && !headEntryOfKind.has(kind)) tokenLength = read;
    state = dfa.moves[state * classes.count + classes.of[byte]];
  }
  return stepsPerByte() > MOST_STEPS ? advancingRule(automata, [...rounds]) : undefined;
}

/** A rule that is still counting halfway through these states, unlike one that only goes round a loop. */
function advancingRule({ dfa, nfa, ruleOfPart }: Automata, states: number[]): ResolvedRule | undefined {
  const middle = states.length >> 1;
  const earlier = new Set(dfa.nfaStatesOf(states[middle - 1]));
  const members = [...dfa.nfaStatesOf(states[middle])];
  return [...members.filter((member) => !earlier.has(member)), ...members]
    .map((member) => ruleOfPart.get(nfa.partOf.items[member])?.rule)
    .find((rule) => rule !== undefined);
}
