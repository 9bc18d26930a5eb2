import picocolors from 'picocolors';
import { printable } from '../common/printable.js';
import type { EventReport } from '../logs/events/report.js';

const SHARE_WIDTH = '100.0%'.length;
const NARROWEST_TEXT = 10;
const GAP = '  ';
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3ffff}]/u;

/** The text cut to so many columns of a terminal. */
function fitted(text: string, columns: number): string {
  const whole = printable(text);
  let [used, kept] = [0, ''];
  for (const character of whole) {
    used += WIDE.test(character) ? 2 : 1;
    if (used > columns) return `${kept}…`;
    if (used < columns) kept += character;
  }
  return whole;
}

function shareOf(count: number, records: number): string {
  const percent = (100 * count) / records;
  return percent < 0.05 ? '<0.1%' : `${percent.toFixed(1)}%`;
}

/** Events for a person to read. An example is below its event, so that both have most of the width. */
export function eventsTable({ events, summary }: EventReport, columns: number, isColoured: boolean): string {
  const { bold, dim } = picocolors.createColors(isColoured);
  const spelled = (count: number): string => count.toLocaleString('en-US');
  const countWidth = Math.max('COUNT'.length, spelled(events[0]?.count ?? 0).length);
  const textWidth = Math.max(NARROWEST_TEXT, columns - countWidth - SHARE_WIDTH - 2 * GAP.length);
  const row = (count: string, share: string, text: string): string =>
    [count.padStart(countWidth), share.padStart(SHARE_WIDTH), fitted(text, textWidth)].join(GAP);
  const rows = events.flatMap(({ event, count, example }) => [
    row(spelled(count), shareOf(count, summary.records), event),
    ...(example === event ? [] : [dim(row('', '', example))]),
  ]);
  const unlisted = summary.unlisted > 0 ? `, in no event: ${spelled(summary.unlisted)}` : '';
  const closing = `records: ${spelled(summary.records)}, events: ${spelled(summary.events)}${unlisted}`;
  return `${[bold(row('COUNT', 'SHARE', 'EVENT and example')), ...rows, dim(closing)].join('\n')}\n`;
}
