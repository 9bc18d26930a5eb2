// Drives a scan: takes in text, and hands each stretch of it to the lanes, the exact scanner or the pruned scan.

import { INDENTATION_FIELD } from '../../src/compiler/tables/layout';
import { BATCH_CAPACITY, KEEP_SKIPPED, NO_INDENTS, PIECE_BYTES, TRACK_LINES } from '../../src/runtime/protocol';
import { beginLazyStates } from '../lazy/states';
import { resetOutput, rewindBatch } from '../write/output';
import { forgiveDebt, limitSteps } from './allowance';
import { passStart, setPassOptions } from './backward-pass';
import { keepSkipped, setTokenCount, tokenCount } from './batch';
import { borderAt, listBorders, takeTokens } from './borders';
import { beginEndings, takeEndings } from './endings';
import {
  failure,
  isBetweenTokens,
  pendingStart,
  position,
  resetExact,
  resumeAt,
  scanToken,
  setExactOptions,
  shiftExact,
} from './exact';
import {
  addIndents,
  beginIndentation,
  closeLevels,
  dropSkipped,
  LONGEST_INDENTED_BLOCK,
  resetIndentation,
} from './indentation';
import { forgetMatches } from './inner-matches';
import { beginsTokenAt, canOpenBlock, setLaneOptions, walkBlock } from './lanes';
import { dropLines, setLine } from './lines';
import { forgetAll } from './memo';
import { mode, placeModeStack, resetModes } from './modes';
import { resetPruned, scanPrunedWindow } from './pruned-scan';
import { isSliceOver, renewSlice, resetSteps } from './steps';
import { looksUpEndings } from './tables';
import { dropText, growText, isComplete, placeText, receivedEnd, resetText, textEnd, textStart } from './text';
import { dropUnits, setUnits } from './units';

// A block adds at most a token for each byte, and two more at its end.
const FULL_BATCH = BATCH_CAPACITY - PIECE_BYTES - 64;

let tracksLines = false;
let addsIndents = false;

/** Readies the kernel for a new text. Memory from `free` on is the kernel's to divide. */
export function begin(
  free: i32,
  outputBytes: i32,
  options: i32,
  tokenLimit: i32,
  depthLimit: i32,
  stepLimit: i32,
): void {
  const output = free + 4 * depthLimit;
  tracksLines = (options & TRACK_LINES) !== 0;
  setPassOptions(options);
  setLaneOptions(options);
  addsIndents = load<i32>(INDENTATION_FIELD) !== 0 && !(options & NO_INDENTS);
  keepSkipped((options & KEEP_SKIPPED) !== 0);
  if (addsIndents) beginIndentation((options & KEEP_SKIPPED) !== 0, depthLimit);
  placeModeStack(free, depthLimit);
  resetOutput(output);
  placeText((output + outputBytes + 127) & ~63);
  setExactOptions(options, tokenLimit);
  resetSteps();
  limitSteps(stepLimit);
  beginLazyStates();
  restart(0);
}

/** Forgets the text, and makes room for this much of another. Output and options stay. */
export function restart(bytes: i32): void {
  resetText(bytes);
  forgiveDebt();
  setLine(1, 0);
  setUnits(0, 0);
  restartAt(textStart);
}

/** Goes on with another text of a block, whatever has become of the one before. */
export function restartAt(address: i32): void {
  resetModes();
  resetIndentation();
  resetExact(address);
  resetPruned();
  forgetAll();
}

/** Returns the address for the next bytes of text. The last batch's text is gone after this. */
export function reserve(bytes: i32): i32 {
  // Moving only when that frees more than it moves keeps the cost of a long token linear.
  const finished = pendingStart - textStart;
  if (finished > 0 && finished >= receivedEnd - pendingStart) {
    if (tracksLines) {
      dropLines(finished);
      dropUnits(finished);
    }
    dropText(finished);
    shiftExact(finished);
    forgetAll();
  }
  if (growText(bytes)) forgetAll();
  return receivedEnd;
}

/** Fills the batch anew and returns its size. Unless the slice is over, 0 means that the text is used up or the scan has failed. */
export function scan(): i32 {
  setTokenCount(0);
  rewindBatch();
  renewSlice();
  forgetMatches();
  if (!addsIndents) {
    scanBatch();
    return tokenCount;
  }
  // A batch may have held nothing but skipped tokens.
  let canGoOn = true;
  while (canGoOn && tokenCount === 0 && !isSliceOver()) {
    forgetMatches();
    const from = pendingStart;
    canGoOn = scanBatch();
    canGoOn = addIndents(from) && canGoOn;
    dropSkipped();
  }
  if (failure === 0 && isComplete() && isScanOver()) {
    closeLevels(textEnd);
    dropSkipped();
  }
  return tokenCount;
}

/** Returns false if the text is used up or the scan has failed. */
function scanBatch(): bool {
  let canGoOn = failure === 0;
  while (canGoOn && tokenCount < FULL_BATCH && !isSliceOver()) {
    if (passStart !== 0) scanPrunedWindow();
    else if (isBetweenTokens() && canOpenBlock(position, textEnd - position, mode)) canGoOn = scanBlock();
    else canGoOn = scanToken();
  }
  return canGoOn;
}

/**
 * The trace is a guess that is right from any true token start that it shares, up to the next EXACT_TAG. From there
 * the exact scanner runs until the two agree again. It also finishes the block, so that no byte is in two blocks.
 */
function scanBlock(): bool {
  const start = position;
  const length = walkBlock(start, addsIndents ? min(textEnd - start, LONGEST_INDENTED_BLOCK) : textEnd - start, mode);
  listBorders(length);
  beginEndings();
  let border = 0;
  while (true) {
    border = looksUpEndings() ? takeEndings(start, border) : takeTokens(start, border);
    resumeAt(start + borderAt(border));
    do {
      if (!scanToken()) return false;
      if (position - start >= length || isSliceOver() || passStart !== 0) return true;
    } while (!isBetweenTokens() || !beginsTokenAt(start, position - start, mode));
    while (borderAt(border) < position - start) border++;
  }
}

export function isScanOver(): bool {
  return pendingStart === textEnd;
}

export function failureReason(): i32 {
  return failure;
}

/** In the buffer: the start of the token that could not be scanned. */
export function failurePosition(): i32 {
  return position - textStart;
}
