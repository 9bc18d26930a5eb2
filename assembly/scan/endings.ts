// Turns the borders into tokens where a tag is more than a kind: it may change the mode, or be a guess at a token with
// trailing context. src/compiler/tables/endings.ts and guesses.ts explain the two.
import {
  ENDING_BYTES,
  ENDING_COUNT_FIELD,
  ENDING_FLAGS,
  ENDING_KINDS,
  ENDING_MODE,
  ENDING_STACK_MARKS,
  ENDINGS,
  EXACT_TAG,
  HAS_TRAILING,
  HAS_TRAILING_FIELD,
  OPEN_GUESSES,
  SKIP_TAG,
} from '../../src/compiler/tables/layout';
import { keepsSkipped, setTokenCount, tokenCount } from './batch';
import { tagOfToken, tagsOfTokens, takeSixteen } from './borders';
import { followStack, mode, switchMode } from './modes';
import { textStart } from './text';

/** The border at the start of the next token that the trace does not prove. */
let unproved = -1;

export function beginEndings(): void {
  unproved = -1;
}

/** Adds the tokens from a border on, up to the first that needs the exact scanner. Returns the border at its start. */
export function takeEndings(blockStart: i32, firstBorder: i32): i32 {
  if (firstBorder > unproved) unproved = findUnproved(firstBorder);
  const base = i32x4.splat(blockStart - textStart);
  const droppable = keepsSkipped ? 0 : 0xffff;
  const lastEnding = load<i32>(ENDING_COUNT_FIELD);
  let last = unproved;
  let kindsEnd = tokenCount << 1;
  for (let border = firstBorder; border < last; border += 16) {
    const tags = tagsOfTokens(border);
    // A shuffle looks up sixteen endings at once, and gives 0 for all others.
    let endings = v128.and(tags, i8x16.splat(i8(SKIP_TAG - 1)));
    let kinds = i8x16.splat(0);
    let marks = kinds;
    for (let row = 0; row <= lastEnding; row += 16) {
      kinds = v128.or(kinds, i8x16.swizzle(v128.load(row, ENDING_KINDS), endings));
      marks = v128.or(marks, i8x16.swizzle(v128.load(row, ENDING_STACK_MARKS), endings));
      endings = i8x16.sub(endings, i8x16.splat(16));
    }
    for (let marked = i8x16.bitmask(marks) & bitsBelow(last - border); marked !== 0; marked &= marked - 1) {
      if (inline.always(followsStack(border + ctz(marked), firstBorder))) continue;
      last = border + ctz(marked);
      break;
    }
    const kept = bitsBelow(last - border) & ~(i8x16.bitmask(tags) & droppable);
    const lowKinds = i16x8.extend_low_i8x16_u(kinds);
    kindsEnd = inline.always(
      takeSixteen(kindsEnd, border << 1, kept, lowKinds, i16x8.extend_high_i8x16_u(kinds), base),
    );
  }
  switchMode(modeAt(last, firstBorder));
  setTokenCount(kindsEnd >> 1);
  return last;
}

function bitsBelow(count: i32): i32 {
  return (1 << min(count, 16)) - 1;
}

function modeAfter(border: i32): i32 {
  return load<i32>(tagOfToken(border) * ENDING_BYTES, ENDINGS + ENDING_MODE);
}

function modeAt(border: i32, firstBorder: i32): i32 {
  return border === firstBorder ? mode : modeAfter(border - 1);
}

function followsStack(border: i32, firstBorder: i32): bool {
  const flags = load<i32>(tagOfToken(border) * ENDING_BYTES, ENDINGS + ENDING_FLAGS);
  return inline.always(followStack(flags, modeAt(border, firstBorder), modeAfter(border)));
}

/** The token before the next EXACT_TAG, or a guess that may have been open there. */
function findUnproved(firstBorder: i32): i32 {
  let inexact = firstBorder;
  let found = 0;
  for (; found === 0; inexact += 16) found = i8x16.bitmask(i8x16.eq(tagsOfTokens(inexact), i8x16.splat(i8(EXACT_TAG))));
  inexact += ctz(found) - 16;
  if (load<i32>(HAS_TRAILING_FIELD) === 0) return inexact;
  let first = inexact;
  for (let border = inexact - 1, guesses = 0; border >= firstBorder && guesses < OPEN_GUESSES; border--) {
    if (!(load<i32>(tagOfToken(border) * ENDING_BYTES, ENDINGS + ENDING_FLAGS) & HAS_TRAILING)) continue;
    first = border;
    guesses++;
  }
  return first;
}
