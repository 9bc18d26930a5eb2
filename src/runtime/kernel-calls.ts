/** The exports of assembly/index.ts, which documents them. */
export interface KernelCalls extends RecordCalls, JoinCalls, SearchCalls, EventCalls {
  memory: WebAssembly.Memory;
  prepare(imageEnd: number): void;
  begin(
    free: number,
    outputBytes: number,
    options: number,
    tokenLimit: number,
    depthLimit: number,
    stepLimit: number,
  ): void;
  reserve(bytes: number): number;
  receive(bytes: number, isLast: boolean): void;
  scan(): number;
  failureReason(): number;
  failurePosition(): number;
  textAddress(): number;
  textOffset(): number;
  invalidByteCount(): number;
  firstInvalidOffset(): number;
  currentMode(): number;
  modeDepth(): number;
  switchMode(mode: number): void;
  pushMode(returnTo: number): number;
  stepsTaken(): number;
  hasOverspent(): number;
  countKind(kind: number): number;
  dropUnwanted(): number;
  fillTypes(): void;
  tallyKinds(): void;
  screenBatch(): void;
  findGroups(index: number): number;
  lineAt(position: number): number;
  peekLineAt(position: number): number;
  lastColumn(): number;
  utf16At(position: number): number;
  lastCodePoints(): number;
  plainUntil(position: number): number;
  beginJson(): void;
  writeJson(members: number): number;
  writeBinary(types: number): number;
  tokensWritten(): number;
  outputAddress(): number;
  outputLength(): number;
  setOutputLength(length: number): void;
  isSliceOver(): number;
  isScanOver(): number;
}

/** A "list" is the address of two words: the start and the end of its contents. */
interface RecordCalls {
  configureRecords(
    options: number,
    strings: number,
    paths: number,
    recordBytes: number,
    values: number,
    spans: number,
    fieldBytes: number,
    now: number,
  ): void;
  beginObjects(free: number, bytes: number): number;
  frameObjects(offset: number): number;
  beginBlock(bytes: number, frameCount: number): number;
  framesAddress(): number;
  readBlock(frameCount: number): void;
  beginSpans(): void;
  listSpans(): number;
  buildView(): void;
  viewFor(sight: number): number;
  addMasks(count: number): number;
  maskCaptures(group: number, wanted: number, rank: number): void;
  refuseBlock(): void;
  placeMasks(sequel: number): number;
  tallyAt(address: number): void;
  rewindRecords(): void;
  writeRecords(): number;
  recordsWritten(): number;
  recordsWithoutText(): number;
  nextRecord(): number;
  recordIndex(): number;
  recordAddress(): number;
  textMemberStart(): number;
  textValueStart(): number;
  textMemberEnd(): number;
  textMaskList(): number;
  addCopy(start: number, end: number, label: number): void;
  maskRecordText(): number;
  maskedTextList(): number;
  movedOffset(offset: number, isEnd: boolean): number;
  maskRecordJson(from: number, to: number): number;
  tallyRecordMasks(): void;
  writeText(): void;
  writeRaw(): void;
  writeLexMembers(): void;
  recordWarnings(): number;
  firstWarnings(): number;
  recordsWarned(): number;
}

interface JoinCalls {
  describeLines(frameCount: number): number;
  lineRecords(): number;
  lineTexts(): number;
  roomForText(bytes: number): number;
  kindOfText(mode: number): number;
}

interface EventCalls {
  beginCounts(isWanted: boolean): void;
  countedList(): number;
  countedTexts(): number;
}

interface SearchCalls {
  beginView(bytes: number): number;
  receiveTexts(bytes: number): void;
  maskTokens(rank: number, fallback: number): void;
  forgetSieve(): void;
  beginSearch(entries: number, count: number, rank: number): void;
  beginStretch(entry: number, rank: number, start: number, end: number): void;
  search(): number;
  foundMasks(): number;
}
