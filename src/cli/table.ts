// What the tables of `events` and `stats` share.

import type { Option } from 'commander';
import { printable } from '../common/printable.js';
import { jsonOf, type RecordSummary } from '../logs/answers.js';
import { tell } from './notices.js';
import { option } from './options.js';
import { sendToStdout } from './streams.js';

export type AnswerFormat = 'table' | 'json';

export const GAP = '  ';
export const SHARE_WIDTH = '100.0%'.length;
const USUAL_COLUMNS = 80;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3ffff}]/u;

export function formatOption(): Option {
  return option('--format <name>', 'by default a table on a terminal, otherwise json').choices(['table', 'json']);
}

export function answerFormat(given?: AnswerFormat): AnswerFormat {
  return given ?? (process.stdout.isTTY ? 'table' : 'json');
}

export async function printAnswer(
  format: AnswerFormat,
  [name, items, summary]: [string, object[], RecordSummary],
  table: (columns: number, isColoured: boolean) => string,
): Promise<void> {
  const { isTTY, columns } = process.stdout;
  if (format === 'json') for (const piece of jsonOf(name, items, summary)) await sendToStdout(piece);
  else
    await sendToStdout(
      Buffer.from(table(isTTY ? columns || USUAL_COLUMNS : Infinity, isTTY === true && !process.env.NO_COLOR)),
    );
  if (summary.notice) warn(summary.notice);
}

export function warn(message: string): void {
  tell(`maxmunch: warning: ${message}`);
}

export function widthOf(text: string): number {
  return [...text].reduce((width, character) => width + (WIDE.test(character) ? 2 : 1), 0);
}

/** The text cut to so many columns of a terminal. */
export function fitted(text: string, columns: number): string {
  const whole = printable(text);
  let [used, kept] = [0, ''];
  for (const character of whole) {
    used += widthOf(character);
    if (used > columns) return `${kept}…`;
    if (used < columns) kept += character;
  }
  return whole;
}

export function shareOf(count: number, records: number): string {
  const percent = (100 * count) / records;
  return percent < 0.05 ? '<0.1%' : `${percent.toFixed(1)}%`;
}

export function spelled(number: number): string {
  return number.toLocaleString(
    'en-US',
    Math.abs(number) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}
