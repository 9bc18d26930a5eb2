// What the host may call. The build lists it in src/common/kernel-border.ts, with each class that is marked @shared.

import { forgetGroupCache } from './groups/cache';
import { forgetLazyStates } from './lazy/states';
import { forgetSieve } from './mask/sieve';
import { ensureMemory } from './memory';
import { fillPackers } from './scan/borders';
import { forgetLiveSets } from './scan/live-sets';
import { forgetPairs } from './scan/pairs';

export { decideRecords } from './decide/decide';
export { placeProgram } from './decide/program';
export { beginCounts, countedList, countedTexts } from './events/count';
export {
  beginFormats,
  endFormats,
  firstFieldOf,
  gatheredFrames,
  gatheredTexts,
  gatherTexts,
  roomForFound,
  takeFound,
} from './formats/choose';
export { columnList, headerList, isHeaderMasked, nameColumns, roomForHeader } from './formats/columns';
export { beginTexts, packFound, readTexts } from './formats/serve';
export { kindOfText, roomForText } from './join/first-token';
export { describeLines, lineRecords, lineTexts } from './join/rows';
export { maskedTextList, movedOffset, tallyAt, textMaskList } from './mask/apply';
export { buildView, cutList, viewFor } from './mask/build-view';
export { maskCaptures } from './mask/captures';
export { maskHalf } from './mask/halves';
export { beginView, foundMasks, maskTokens } from './mask/matches';
export { addMasks, placeMasks } from './mask/place';
export { markPiece } from './mask/readings';
export { addCopy, roomForRedacted } from './mask/redact';
export { beginSearch, beginStretch, search } from './mask/search';
export { documentId, documentText, readDocument, roomForDocument } from './records/document';
export { beginSpans, listSpans } from './records/list-spans';
export { beginObjects, frameObjects } from './records/objects';
export { beginBlock, framesAddress, readBlock } from './records/read';
export { recordList } from './records/record';
export { beginRemarks, roomForRemark } from './records/remarks';
export { finishedRows, forgetFinishedRows } from './records/rows';
export { configureRecords } from './records/settings';
export { shownJsonEnd, shownJsonStart } from './records/shown-json';
export { firstWarnings, recordsWarned } from './records/warnings';
export { recordAddress, recordsDropped, recordsWritten, rewindRecords, writeRecords } from './records/write';
export { hasOverspent } from './scan/allowance';
export { countKind, dropUnwanted, fillTypes, tallyKinds } from './scan/batch';
export { findGroups, screenBatch } from './scan/groups';
export { lastColumn, lineAt, peekLineAt } from './scan/lines';
export { currentMode, modeDepth, pushMode, switchMode } from './scan/modes';
export { pendingFrom, pendingTo, restoreState, resumeText, roomForState, saveState, skipText } from './scan/position';
export { begin, failurePosition, failureReason, isScanOver, reserve, scan } from './scan/scan';
export { isSliceOver, stepsTaken } from './scan/steps';
export {
  firstInvalidOffset,
  forgetInvalidBytes,
  invalidByteCount,
  receive,
  receiveTexts,
  textAddress,
  textOffset,
} from './scan/text';
export { lastCodePoints, plainUntil, utf16At } from './scan/units';
export { groupKeys, groupList, groupSamples } from './stats/groups';
export { writeBinary } from './write/binary';
export { addRows, columnsAddress } from './write/columns';
export { beginJson, writeJson } from './write/json';
export { outputAddress, outputLength, setOutputLength, tokensWritten } from './write/output';

/** Called before the host copies in tables that end at `imageEnd`. */
export function prepare(imageEnd: i32): void {
  ensureMemory(imageEnd);
  fillPackers();
  forgetPairs();
  forgetLiveSets();
  forgetSieve();
  forgetGroupCache();
  forgetLazyStates();
}
