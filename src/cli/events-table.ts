import picocolors from 'picocolors';
import type { EventReport } from '../logs/events/report.js';
import { fitted, GAP, SHARE_WIDTH, shareOf, spelled } from './table.js';

const NARROWEST_TEXT = 10;

/** Events for a person to read. An example is below its event, so that both have most of the width. */
export function eventsTable({ events, summary }: EventReport, columns: number, isColoured: boolean): string {
  const { bold, dim } = picocolors.createColors(isColoured);
  const countWidth = events.reduce((width, { count }) => Math.max(width, spelled(count).length), 'COUNT'.length);
  const beforeWidth = summary.untimed === undefined ? 0 : GAP.length + Math.max(countWidth, 'BEFORE'.length);
  const textWidth = Math.max(NARROWEST_TEXT, columns - countWidth - beforeWidth - SHARE_WIDTH - 2 * GAP.length);
  const row = (count: string, before: string, share: string, text: string): string =>
    [
      count.padStart(countWidth) + (beforeWidth > 0 ? before.padStart(beforeWidth) : ''),
      share.padStart(SHARE_WIDTH),
      fitted(text, textWidth),
    ].join(GAP);
  const rows = events.flatMap(({ event, count, before, example }) => [
    row(spelled(count), before ? spelled(before) : 'new', shareOf(count, summary.records), event),
    ...(example === event ? [] : [dim(row('', '', '', example))]),
  ]);
  const unlisted = summary.unlisted > 0 ? `, in no event: ${spelled(summary.unlisted)}` : '';
  const closing = `records: ${spelled(summary.records)}, events: ${spelled(summary.events)}${unlisted}`;
  return `${[bold(row('COUNT', 'BEFORE', 'SHARE', 'EVENT and example')), ...rows, dim(closing)].join('\n')}\n`;
}
