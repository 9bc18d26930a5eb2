// One step of a grammar's NFA, as src/compiler/automata/closure.ts and subset.ts take it for the whole DFA.
import {
  ACCEPTS,
  ASSERTS,
  EDGE_BYTES,
  EXCEPTS,
  NFA_CONTEXTS_AFTER,
  NFA_REACHED,
  NFA_STACK,
  PASSES_UNLESS_EXCEPTED,
  SPLITS,
  TAKES_BYTE,
  TAKES_FIRST,
  TAKES_FIRST_ON_SIGNAL,
  TAKES_LONGEST,
} from '../../src/compiler/lazy-tokens/layout';
import { LAZY_NFA_FIELD } from '../../src/compiler/tables/layout';
import { byteAt } from '../memory';
import { countSteps } from '../scan/steps';

/**
 * In NfaState and NfaPart, a 64-bit word holds the last `round` in which a fact was true: `visited === round` means visited in
 * this step. So counting up `round` clears them all.
 */
@shared
@unmanaged
class NfaState {
  op: i32;
  argument: i32;
  part: i32;
  firstEdge: i32;
  edgesEnd: i32;
  looksBehind: i32;
  visited: i64;
  reached: i64;
}

@shared
@unmanaged
class NfaPart {
  /** Its kind plus 1. */
  acceptCell: i32;
  policy: i32;
  matchedMarker: i32;
  firstKept: i32;
  excepted: i64;
  decided: i64;
  keepsMarker: i64;
}

/** What a state of the DFA stands for. Its NFA states follow. */
@shared
@unmanaged
export class Name {
  row: i32;
  nextInBucket: i32;
  /** The context before it, the flags below, and from WALK_SHIFT on its walk. */
  flags: i32;
  count: i32;
}

export const CONTEXT_MASK = 0xff;
export const AT_START = 0x100;
export const TAIL_MATCHED = 0x200;
export const WALK_SHIFT = 10;
/** In place of a byte class: every edge counts. */
export const ANY_CLASS = -1;
const LONGEST_SORTED = 32;

let round: i64 = 0;
/** Of the last step: what is accepted before its byte, and whether it has reached any state. */
export let accepted = 0;
let acceptsAtTextEnd = false;
let reachedEnd = 0;

export function nfaWord(offset: i32): i32 {
  return load<i32>(load<i32>(LAZY_NFA_FIELD) + offset);
}

export function statesOf(name: Name): i32 {
  return changetype<i32>(name) + offsetof<Name>();
}

function stateAt(address: i32): NfaState {
  return changetype<NfaState>(address);
}

function partOf(state: NfaState): NfaPart {
  return changetype<NfaPart>(state.part);
}

/** Follows the empty moves in order of preference, and then the edges for a byte. Returns whether there are any. */
export function step(name: Name, byteClass: i32, contextAfter: i32): bool {
  const contexts = (name.flags & CONTEXT_MASK) * nfaWord(NFA_CONTEXTS_AFTER) + contextAfter;
  const bottom = nfaWord(NFA_STACK);
  let top = bottom;
  for (let index = name.count - 1; index >= 0; index--, top += 4)
    store<i32>(top, load<i32>(statesOf(name) + 4 * index));
  round++;
  accepted = 0;
  reachedEnd = nfaWord(NFA_REACHED);
  let steps = 0;
  for (; top > bottom; steps++) {
    top -= 4;
    const state = stateAt(load<i32>(top));
    if (state.visited === round) continue;
    if (partOf(state).decided === round && changetype<i32>(state) < partOf(state).firstKept) continue;
    state.visited = round;
    if (state.op === TAKES_BYTE) takeByte(state, byteClass);
    else if (passes(state, name.flags, contexts)) {
      if (partOf(state).matchedMarker === changetype<i32>(state)) partOf(state).keepsMarker = round;
      for (let edge = state.edgesEnd - EDGE_BYTES; edge >= state.firstEdge; edge -= EDGE_BYTES, top += 4)
        store<i32>(top, load<i32>(edge));
    }
  }
  countSteps(steps);
  return reachedEnd > nfaWord(NFA_REACHED);
}

function takeByte(state: NfaState, byteClass: i32): void {
  for (let edge = state.firstEdge; edge < state.edgesEnd; edge += EDGE_BYTES) {
    const target = stateAt(load<i32>(edge));
    if ((byteClass !== ANY_CLASS && byteAt(load<i32>(edge, 4) + byteClass) === 0) || target.reached === round) continue;
    target.reached = round;
    store<i32>(reachedEnd, load<i32>(edge));
    reachedEnd += 4;
  }
}

function passes(state: NfaState, flags: i32, contexts: i32): bool {
  switch (state.op) {
    case ASSERTS:
      return byteAt(state.argument + contexts) !== 0;
    case PASSES_UNLESS_EXCEPTED:
      return partOf(state).excepted !== round;
    case EXCEPTS:
      changetype<NfaPart>(state.argument).excepted = round;
      break;
    case ACCEPTS:
      accept(partOf(state), flags, state.argument !== 0);
  }
  return state.op === SPLITS;
}

function accept(part: NfaPart, flags: i32, isAtTextEnd: bool): void {
  if (part.policy === TAKES_FIRST || (part.policy === TAKES_FIRST_ON_SIGNAL && flags & TAIL_MATCHED))
    part.decided = round;
  if (part.matchedMarker !== 0) {
    if (part.excepted === round) return;
    if (!(flags & AT_START)) part.keepsMarker = round;
  }
  if (accepted !== 0 && (acceptsAtTextEnd || !isAtTextEnd)) return;
  accepted = part.acceptCell;
  acceptsAtTextEnd = isAtTextEnd;
}

/** Names the states that the last step has reached. Only those that look behind need the context in `flags`. */
export function nameReached(name: Name, flags: i32): void {
  let out = statesOf(name);
  let looksBehind = 0;
  for (let at = nfaWord(NFA_REACHED); at < reachedEnd; ) {
    const part = partOf(stateAt(load<i32>(at)));
    if (part.keepsMarker === round) {
      store<i32>(out, part.matchedMarker);
      out += 4;
    }
    const first = out;
    for (; at < reachedEnd && partOf(stateAt(load<i32>(at))) === part; at += 4, out += 4) {
      looksBehind |= stateAt(load<i32>(at)).looksBehind;
      store<i32>(out, load<i32>(at));
    }
    // Their order means nothing then, and one order makes fewer states.
    if (part.policy === TAKES_LONGEST && out - first <= 4 * LONGEST_SORTED) sort(first, out);
  }
  name.flags = looksBehind ? flags : flags & ~CONTEXT_MASK;
  name.count = (out - statesOf(name)) >> 2;
}

function sort(start: i32, end: i32): void {
  for (let next = start + 4; next < end; next += 4) {
    const item = load<i32>(next);
    let at = next;
    for (; at > start && load<i32>(at - 4) > item; at -= 4) store<i32>(at, load<i32>(at - 4));
    store<i32>(at, item);
  }
}
