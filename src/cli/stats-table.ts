import picocolors from 'picocolors';
import type { StatsReport } from '../logs/stats/report.js';
import { fitted, GAP, shareOf, spelled, widthOf } from './table.js';

const FIGURES = ['min', 'mean', 'p50', 'p95', 'p99', 'max'] as const;
const NARROWEST_VALUE = 8;
const NARROWEST_BAR = 6;
const WIDEST_BAR = 30;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** Groups for a person to read. The longest values give way, so that a row fits the terminal. */
export function statsTable({ groups, summary }: StatsReport, columns: number, isColoured: boolean): string {
  const { bold, cyan, dim } = picocolors.createColors(isColoured);
  const names = Object.keys(groups[0]?.by ?? {});
  const figures = groups.some(({ min }) => min !== undefined) ? FIGURES : [];
  const counted = summary.records - (summary.dropped ?? 0);
  const rows = [
    [...names, 'count', 'share', ...figures].map((name) => name.toUpperCase()),
    ...groups.map((group) => [
      ...names.map((name) => fitted(String(group.by[name] ?? '-'), Infinity)),
      spelled(group.count),
      shareOf(group.count, counted),
      ...figures.map((figure) => group[figure]).map((value) => (value === undefined ? '-' : spelled(value))),
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, widthOf(row[column])), 0));
  const room = (): number => widths.reduce((rest, width) => rest - width - GAP.length, columns);
  while (room() < NARROWEST_BAR) {
    const widest = Math.max(...widths.slice(0, names.length));
    if (widest <= NARROWEST_VALUE) break;
    widths[widths.indexOf(widest)]--;
  }
  const largest = groups.reduce((most, { count }) => Math.max(most, count), 0);
  const barOf = (count: number): string => {
    const eighths = Math.ceil((8 * Math.max(0, Math.min(WIDEST_BAR, room())) * count) / largest);
    return '█'.repeat(eighths >> 3) + EIGHTHS[eighths % 8];
  };
  const [head, ...lines] = rows.map((row) =>
    row
      .map((cell, column) => {
        const text = fitted(cell, widths[column]);
        const padding = ' '.repeat(Math.max(0, widths[column] - widthOf(text)));
        return column < names.length ? text + padding : padding + text;
      })
      .join(GAP),
  );
  const unlisted = summary.unlisted > 0 ? `, in no row: ${spelled(summary.unlisted)}` : '';
  const closing = `records: ${spelled(counted)}, groups: ${spelled(summary.groups)}${unlisted}`;
  return `${[bold(head), ...lines.map((line, index) => line + GAP + cyan(barOf(groups[index].count))), dim(closing)].join('\n')}\n`;
}
