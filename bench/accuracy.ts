import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS } from '../src/common/limits.js';
import { compileGrammar } from '../src/compiler/compile.js';
import { compile } from '../src/index.js';
import { prebuiltGrammar } from '../src/io/builtins.js';
import { chunksOf } from '../src/io/chunks.js';
import { countingJob, reportOf } from '../src/logs/events/report.js';
import { checkRecordOptions } from '../src/logs/options.js';
import { runHere } from '../src/service/jobs/run.js';
import { RECORDS } from './commands.js';
import { type Context, printTable } from './measure.js';

const LABELLED_SUFFIX = '_structured.csv';

const MEASURES = ['templateId', 'eventId', 'merged'] as const;
type Measure = (typeof MEASURES)[number];

/** For each way of grouping, the group of each line. */
async function groupsOf(lines: string[]): Promise<Record<Measure, string[]>> {
  const grammar = prebuiltGrammar('log');
  const options = await checkRecordOptions({ include: 'template,event' }, grammar, DEFAULT_LIMITS, compileGrammar);
  const body = JSON.stringify(lines.map((message) => ({ message })));
  const parts: Buffer[] = [];
  const job = { kind: 'records', grammar, options, input: 'json', keepsShape: true, limits: DEFAULT_LIMITS } as const;
  await runHere(job, chunksOf(body), (bytes) => void parts.push(Buffer.from(bytes)));
  const records: { lex: { templateId: string; eventId: string } }[] = JSON.parse(Buffer.concat(parts).toString());
  const { events } = await reportOf(await runHere(countingJob(job), chunksOf(body), () => {}), job.limits);
  const mergedAs = new Map(events.flatMap(({ event, eventIds }) => eventIds.map((id) => [id, event])));
  return {
    templateId: records.map(({ lex }) => lex.templateId),
    eventId: records.map(({ lex }) => lex.eventId),
    merged: records.map(({ lex }) => mergedAs.get(lex.eventId) ?? lex.eventId),
  };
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

/** The share of lines whose time of day, level and message `auto` reads as they are labelled. */
function headerAccuracy(file: string): Record<string, string> {
  const [command, ...args] = [...RECORDS, 'auto', file.slice(0, -LABELLED_SUFFIX.length)];
  const output = execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const found = output
    .split('\n')
    .flatMap((line): Record<string, string>[] => (line ? [JSON.parse(line).lex.data] : []));
  const [header, ...rows] = readRows(file);
  const share = (column: string, isRight: (data: Record<string, string>, label: string) => boolean): string => {
    const at = header.indexOf(column);
    return at < 0
      ? ''
      : (rows.filter((row, line) => isRight(found[line], row[at].trim())).length / rows.length).toFixed(3);
  };
  const clockOf = (label: string): string | undefined =>
    /(\d\d)[:.]?(\d\d)[:.]?(\d\d)(\.\d+)?( \d{4})?$/.exec(label)?.slice(1, 4).join(':');
  return {
    Time: share('Time', ({ timestamp }, label) => timestamp?.slice(11, 19) === clockOf(label)),
    // Linux's column of that name holds the host.
    Level: found.some(({ host }, line) => host && host === rows[line]?.[header.indexOf('Level')])
      ? ''
      : share('Level', ({ level }, label) => level === label),
    Message: share('Content', ({ message = '' }, label) =>
      [message.trim(), message.trim().replace(/^\S+ +/, '')].includes(label),
    ),
  };
}

export async function benchAccuracy({ logFolder }: Context): Promise<void> {
  const files = logFolder ? readdirSync(logFolder).filter((file) => file.endsWith(LABELLED_SUFFIX)) : [];
  if (!logFolder || files.length === 0) {
    console.log(`\nGrouping accuracy: no labelled logs. Name a folder with Loghub's *${LABELLED_SUFFIX} files.`);
    return;
  }
  const rows: Record<string, string>[] = [];
  const sums = { templateId: 0, eventId: 0, merged: 0 };
  for (const file of files.sort()) {
    const [lines, labels] = readColumns(join(logFolder, file), ['Content', 'EventId']);
    const groups = await groupsOf(lines);
    const row: Record<string, string> = { System: file.replace(/[_.].*/, ''), Labels: String(new Set(labels).size) };
    for (const measure of MEASURES) {
      const accuracy = groupingAccuracy(groups[measure], labels);
      sums[measure] += accuracy;
      row[measure] = `${accuracy.toFixed(3)} (${new Set(groups[measure]).size})`;
    }
    rows.push(row);
  }
  const means = MEASURES.map((measure) => [measure, (sums[measure] / files.length).toFixed(3)]);
  rows.push({ System: 'Mean', ...Object.fromEntries(means) });
  printTable('Grouping accuracy of the built-in log grammar (and the number of groups)', rows);
  const logs = files.filter((file) => existsSync(join(logFolder, file.slice(0, -LABELLED_SUFFIX.length))));
  const headers = logs.map((file) => ({
    System: file.replace(/[_.].*/, ''),
    ...headerAccuracy(join(logFolder, file)),
  }));
  if (logs.length > 0) printTable('Headers that auto reads as labelled', headers);
}
