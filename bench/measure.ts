import type { Lexer } from '../src/index.js';
import type { Inputs } from './inputs.js';

export function secondsOf(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export function bestOf(runs: number, work: () => void): number {
  return Math.min(...Array.from({ length: runs }, () => secondsOf(work)));
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the contenders in turns, so that a slow spell of the machine hits them all. Each returns its seconds. */
export async function medianInTurns(
  turns: number,
  contenders: Record<string, () => number | Promise<number>>,
): Promise<Record<string, number>> {
  const all = Object.entries(contenders).map(([name, contender]) => ({ name, contender, results: [] as number[] }));
  for (let turn = 0; turn < turns; turn++) for (const { contender, results } of all) results.push(await contender());
  return Object.fromEntries(all.map(({ name, results }) => [name, median(results)]));
}

export function scanAll(lexer: Lexer, input: Uint8Array): void {
  const scanner = lexer.scanner(() => {});
  scanner.write(input);
  scanner.end();
}

export function megabytesPerSecond(bytes: number, seconds: number): string {
  const speed = bytes / seconds / 1e6;
  return speed < 10 ? speed.toPrecision(2) : Math.round(speed).toLocaleString('en-US');
}

export function ratio(value: number): string {
  return `${value < 0.1 ? value.toPrecision(2) : value.toFixed(value < 10 ? 2 : 1)}×`;
}

/** As Markdown, ready for docs/performance.md. */
export function printTable(title: string, rows: Record<string, string>[]): void {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cells = [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))];
  const widths = columns.map((_, i) => Math.max(3, ...cells.map((row) => row[i].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(
    `\n${title}\n\n${cells.map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`).join('\n')}`,
  );
}

export interface Context {
  inputs: Inputs;
  /** A temporary folder, which holds each input under its name. */
  folder: string;
  logFolder?: string;
  accessFolder?: string;
  antlrFolder?: string;
}
