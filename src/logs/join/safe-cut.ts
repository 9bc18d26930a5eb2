// Finds where lines may be cut into batches that are joined each by itself.
import { LINE_ROW } from '../../common/kernel-border.js';
import * as protocol from '../../runtime/record-protocol.js';
import type { EngineJob } from '../block-kernel.js';
import type { SourceKey } from '../carry.js';
import { LF } from '../framing.js';
import { Line } from './pieces.js';
import { joiningFor, Source } from './source.js';

/**
 * How many bytes of these lines, which end in LF and are followed by more, make a batch. The cut is the last that runs
 * through no record, or else through no split line. It is not before the middle, so that the work stays linear.
 */
export function safeCut(job: EngineJob, text: Buffer): number {
  const joining = joiningFor(job);
  const table = joining.reader.read({ parts: [text] });
  const sources = new Map<SourceKey, Source>();
  const lines: Line[] = [];
  let latest: Source | undefined;
  let start = 0;
  for (let row = 0; row < table.rows.length; row += LINE_ROW.words, start = text.indexOf(LF, start) + 1) {
    const line = new Line(table, row, start, undefined);
    if (line.flags & protocol.IS_BLANK) continue;
    latest = sources.get(line.sourceKey) ?? new Source(joining, line.sourceKey);
    sources.set(line.sourceKey, latest);
    latest.add(line);
    lines.push(line);
  }
  joining.reader.close();

  const unfinished = new Set([...sources.values()].map(({ firstPart }) => firstPart));
  const endOfLine = (line: Line): number =>
    unfinished.has(line) ? text.length : (line.pieces?.lastPart ?? line.position);
  // The last record may go on in the lines that follow.
  const endOfRecord = (line: Line): number =>
    latest?.holds(line) ? text.length : Math.max(endOfLine(line), line.pieces?.lastPiece ?? 0);
  return lastCut(lines, endOfRecord, text.length) ?? lastCut(lines, endOfLine, text.length) ?? text.length;
}

/** `endOf` gives the position of the last line that must stay with a line. */
function lastCut(lines: Line[], endOf: (line: Line) => number, length: number): number | undefined {
  let cut = 0;
  let reach = -1;
  for (const line of lines) {
    if (line.position > reach) cut = line.position;
    reach = Math.max(reach, endOf(line));
  }
  if (reach < length) return length;
  return 2 * cut >= length ? cut : undefined;
}
