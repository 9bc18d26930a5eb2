// What the host may call. src/runtime/kernel.ts is the other side.

import { ensureMemory } from './memory';
import { fillPackers } from './scan/borders';
import { forgetLiveSets } from './scan/live-sets';
import { forgetPairs } from './scan/pairs';

export { linesWritten, writeLines } from './records/record-lines';
export {
  addSpan,
  areSpansTooLong,
  beginRecord,
  beginRecords,
  countSpans,
  firstKind,
  scanRecord,
  spanAt,
} from './records/record-spans';
export { writeLexMembers, writeRecordText } from './records/write-record';
export { countErrors, dropUnwanted, fillTypes, tallyKinds } from './scan/batch';
export { findGroups } from './scan/groups';
export { lastColumn, lineAt } from './scan/lines';
export { currentMode, modeDepth } from './scan/modes';
export { begin, failurePosition, failureReason, reserve, scan } from './scan/scan';
export { isSliceOver, stepsTaken } from './scan/steps';
export { firstInvalidOffset, invalidByteCount, receive, textAddress, textOffset } from './scan/text';
export { writeBinary } from './write/binary';
export { beginJson, writeJson } from './write/json';
export { outputAddress, outputLength, setOutputLength, tokensWritten } from './write/output';

/** Called before the host copies in tables that end at `imageEnd`. */
export function prepare(imageEnd: i32): void {
  ensureMemory(imageEnd);
  fillPackers();
  forgetPairs();
  forgetLiveSets();
}
