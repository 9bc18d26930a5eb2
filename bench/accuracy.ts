import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS } from '../src/common/limits.js';
import { compileGrammar } from '../src/compiler/compile.js';
import { compile } from '../src/index.js';
import { prebuiltGrammar } from '../src/io/builtins.js';
import { chunksOf } from '../src/io/chunks.js';
import { checkRecordOptions } from '../src/logs/options.js';
import { runHere } from '../src/service/jobs/run.js';
import { type Context, printTable } from './measure.js';

const LABELLED_SUFFIX = '_structured.csv';

async function templateIds(lines: string[]): Promise<string[]> {
  const grammar = prebuiltGrammar('log');
  const options = await checkRecordOptions({ include: 'template' }, grammar, compileGrammar);
  const body = JSON.stringify(lines.map((message) => ({ message })));
  const parts: Buffer[] = [];
  const job = { kind: 'records', grammar, options, input: 'json', keepsShape: true, limits: DEFAULT_LIMITS } as const;
  await runHere(job, chunksOf(body), (bytes) => void parts.push(Buffer.from(bytes)));
  const records: { lex: { templateId: string } }[] = JSON.parse(Buffer.concat(parts).toString());
  return records.map(({ lex }) => lex.templateId);
}

function readRows(file: string): string[][] {
  const rows = [['']];
  for (const { type, text } of compile('csv').tokenize(readFileSync(file))) {
    const row = rows[rows.length - 1];
    if (type === 'NEWLINE') rows.push(['']);
    else if (type === 'COMMA') row.push('');
    else row[row.length - 1] += type === 'QUOTED' ? text.slice(1, -1).replaceAll('""', '"') : text;
  }
  return rows.filter((row) => row.length > 1);
}

function readColumns(file: string, names: string[]): string[][] {
  const [header = [], ...rows] = readRows(file);
  return names.map((name) => {
    const column = header.indexOf(name);
    if (column < 0) throw new Error(`${file} has no column ${name}.`);
    return rows.map((row) => row[column]);
  });
}

function tally(keys: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** The share of lines for which the lines with the same template are exactly those with the same label. */
export function groupingAccuracy(templates: string[], labels: string[]): number {
  const pairs = templates.map((template, line) => JSON.stringify([template, labels[line]]));
  const [byTemplate, byLabel, byPair] = [templates, labels, pairs].map(tally);
  const right = pairs.filter((pair, line) => {
    const shared = byPair.get(pair);
    return shared === byTemplate.get(templates[line]) && shared === byLabel.get(labels[line]);
  });
  return right.length / pairs.length;
}

export async function benchAccuracy({ logFolder }: Context): Promise<void> {
  const files = logFolder ? readdirSync(logFolder).filter((file) => file.endsWith(LABELLED_SUFFIX)) : [];
  if (!logFolder || files.length === 0) {
    console.log(`\nGrouping accuracy: no labelled logs. Name a folder with Loghub's *${LABELLED_SUFFIX} files.`);
    return;
  }
  const rows: Record<string, string>[] = [];
  let sum = 0;
  for (const file of files.sort()) {
    const [lines, labels] = readColumns(join(logFolder, file), ['Content', 'EventId']);
    const templates = await templateIds(lines);
    const accuracy = groupingAccuracy(templates, labels);
    sum += accuracy;
    rows.push({
      System: file.replace(/[_.].*/, ''),
      Events: String(new Set(labels).size),
      Templates: String(new Set(templates).size),
      Accuracy: accuracy.toFixed(3),
    });
  }
  rows.push({ System: 'Mean', Accuracy: (sum / files.length).toFixed(3) });
  printTable('Grouping accuracy of the built-in log grammar', rows);
}
