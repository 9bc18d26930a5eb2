// Shows problems and warnings as a compiler does: the place in the file, the text at fault, and a caret under it.

import type { Problem, Warning } from '../common/errors.js';
import { locator } from '../compiler/grammar/locate.js';
import type { GrammarFile } from '../io/grammar-files.js';

type Finding = Warning & Partial<Problem>;

const EXCERPT_REACH = 50;

export function formatFindings(
  { path, text, from }: GrammarFile,
  severity: 'error' | 'warning',
  findings: readonly Finding[],
): string {
  if (findings.length === 0) return '';
  const lines = text.split(/\r\n|\r|\n/);
  const placeOf = locator(text);
  const blocks = findings.map((finding) => {
    // A pointer into a converted grammar is no place in the file.
    const place = (from === 'flex' || from === 'antlr') && !finding.line ? undefined : placeOf(finding);
    const where = place ? `${path}:${place.line}:${place.column}` : path;
    const block = [`${where}: ${severity}: ${finding.message} [${finding.code}]`];
    if (place) block.push(...excerpt(lines[place.line - 1] ?? '', place.column));
    if (finding.path)
      block.push(`  at ${finding.path}${finding.column && !finding.line ? `, column ${finding.column}` : ''}`);
    if (finding.example !== undefined) block.push(`  example: ${formatExample(finding)}`);
    if (finding.hint) block.push(`  hint: ${finding.hint}`);
    return `${block.join('\n')}\n`;
  });
  return blocks.join('\n');
}

function excerpt(line: string, column: number): string[] {
  const characters = [...line.replace(/\p{Control}/gu, ' ')];
  const start = Math.max(0, column - 1 - EXCERPT_REACH);
  const end = column + EXCERPT_REACH;
  const lead = (start > 0 ? '…' : '') + characters.slice(start, column - 1).join('');
  const rest = characters.slice(column - 1, end).join('') + (end < characters.length ? '…' : '');
  return [`  ${lead}${rest}`, `  ${' '.repeat([...lead].length)}^`];
}

export function formatExample({ example, before, after }: Pick<Warning, 'example' | 'before' | 'after'>): string {
  const neighbours = [before && ` after ${JSON.stringify(before)}`, after && ` before ${JSON.stringify(after)}`];
  return JSON.stringify(example) + neighbours.filter(Boolean).join(' and');
}
