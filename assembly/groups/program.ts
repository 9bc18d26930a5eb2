// Reads the program that src/compiler/lazy-groups/layout.ts describes.
import { EDGE_BYTE, INVALID_BYTE } from '../../src/compiler/automata/bytes';
import { PROGRAM_ASCII_COLUMNS, PROGRAM_IS_SEARCH, PROGRAM_STRETCHES } from '../../src/compiler/lazy-groups/layout';
import { lastAtMost } from '../lists';
import { byteAt } from '../memory';
import { characterLength } from '../scan/utf8';

const REPLACEMENT = 0xfffd;
const STRETCH_BYTES = 8;

/** A list in a program is two words, its start and its end: `PROGRAM_SEEDS + LIST_END` has the end of the seeds. */
export const LIST_END = 4;

/** The address of the program that is being run. */
export let program = 0;

export function useProgram(address: i32): void {
  program = address;
}

export function isSearch(): bool {
  return load<i32>(program, PROGRAM_IS_SEARCH) !== 0;
}

@shared
@unmanaged
export class GroupState {
  op: i32;
  argument: i32;
  firstTarget: i32;
  targetsEnd: i32;
  firstSource: i32;
  sourcesEnd: i32;
  /** 1 if empty moves lead here from an assertion, which may ask about the next character. */
  needsContext: i32;
  /**
   * These three hold while a move is worked out. How far the state's best way gets: 0 for nowhere, 1 for the end of
   * the innermost atomic group around it, 2 for that of the next, and so on. The pattern itself counts as the outermost.
   * In (?>a|ab)c on "abc", the way through `a` has 1 and that through `ab` has 2. The first that has any is taken, so nothing matches.
   */
  reach: i32;
  /** The thread in which that way takes its next character, and the marks that it passes before. */
  thread: i32;
  marks: i32;
  /** Of a fork whose look-ahead is still to be followed: the step at which it goes on, or 0, and its thread. */
  forkStep: i32;
  forkThread: i32;
}

export function stateAt(address: i32): GroupState {
  return changetype<GroupState>(address);
}

/** Of the character that starts here. */
export function columnOfCharacter(at: i32): i32 {
  const lead = byteAt(at);
  if (lead < 0x80) return load<i32>(program + 4 * lead, PROGRAM_ASCII_COLUMNS);
  const length = characterLength(lead);
  let codePoint = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) codePoint = (codePoint << 6) | (byteAt(at + i) & 0x3f);
  return columnOfCodePoint(lead === INVALID_BYTE ? REPLACEMENT : codePoint);
}

/** Of the character beside a token, by its nearest byte. There, assertions tell no two non-ASCII characters apart. */
export function columnOfNeighbour(at: i32): i32 {
  if (isSearch() || byteAt(at) === EDGE_BYTE) return 0;
  return byteAt(at) < 0x80 ? columnOfCharacter(at) : columnOfCodePoint(REPLACEMENT);
}

function columnOfCodePoint(codePoint: i32): i32 {
  const stretches = load<i32>(program, PROGRAM_STRETCHES);
  return load<i32>(
    lastAtMost(stretches, load<i32>(program, PROGRAM_STRETCHES + LIST_END), STRETCH_BYTES, 0, codePoint),
    4,
  );
}
