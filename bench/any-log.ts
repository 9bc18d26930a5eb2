// `auto` beside the one grammar that fits, and `stats` beside angle-grinder.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { COMMAND, FILE_BYTES, fill, ONE_CORE, RECORDS, timed } from './commands.js';
import { logText } from './inputs.js';
import { accessLog } from './log-formats.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';

const TURNS = 5;
const START_TURNS = 41;
const GRINDER_QUERY =
  '* | parse "* [*] \\"*\\" * * *" as client, time, request, status, bytes, rest | count, min(bytes), avg(bytes), p50(bytes), p95(bytes), p99(bytes), max(bytes) by status';

export async function benchAnyLog({ folder, logFolder, accessFolder }: Context): Promise<void> {
  const file = join(folder, 'any.log');
  const rows: Record<string, string>[] = [];
  const compare = async (work: string, ours: string[], other: string, theirs: string[]): Promise<void> => {
    const seconds = await medianInTurns(TURNS, {
      ours: timed([...ONE_CORE, ...ours]),
      theirs: timed([...ONE_CORE, ...theirs]),
    });
    const speed = (side: string): string => megabytesPerSecond(statSync(file).size, seconds[side]);
    const times = ratio(seconds.theirs / seconds.ours);
    rows.push({ Work: work, 'MB/s': speed('ours'), Beside: other, 'Its MB/s': speed('theirs'), Ratio: times });
  };
  const beside = (input: string, grammar: string): Promise<void> => {
    const theirs = [...RECORDS, grammar, '--include', 'data', file];
    return compare(`\`auto\`, ${input}`, [...RECORDS, 'auto', file], `\`${grammar} --include data\``, theirs);
  };

  fill(file, Buffer.from(logText(logFolder)), FILE_BYTES);
  await beside('the logs', 'log');
  const access = accessLog(accessFolder);
  fill(file, Buffer.from(access), FILE_BYTES);
  await beside('access lines', 'access-log');
  if (spawnSync('agrind', ['--version']).error) console.log('\nagrind, of angle-grinder, is not on the PATH.');
  else {
    const stats = [...COMMAND, 'stats', '--by', 'status', '--of', 'bytes', file];
    const grinder = ['agrind', '--output', 'json', '--file', file, GRINDER_QUERY];
    checkSameCounts(stats, grinder);
    await compare('`stats --by status --of bytes`', stats, 'angle-grinder', grinder);
  }
  printTable('Whole commands on one core and 250 MB', rows);

  writeFileSync(file, `${access.split('\n', 1)[0]}\n`);
  const { line, node } = await medianInTurns(START_TURNS, {
    line: timed([...ONE_CORE, ...RECORDS, 'auto', file]),
    node: timed([...ONE_CORE, process.execPath, '-e', '0']),
  });
  console.log(`\nOne access line with auto: ${Math.round(1000 * line)} ms, ${ratio(line / node)} node -e 0`);
  rmSync(file);
}

function checkSameCounts(stats: string[], grinder: string[]): void {
  const answerOf = <Answer>([command, ...args]: string[]): Answer =>
    JSON.parse(execFileSync(command, args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }));
  const { groups } = answerOf<{ groups: { by: { status: number }; count: number }[] }>(stats);
  const ours = new Map(groups.map(({ by, count }) => [by.status, count]));
  const theirs = new Map(
    answerOf<{ status: number; _count: number }[]>(grinder).map((row) => [row.status, row._count]),
  );
  if (!isDeepStrictEqual(ours, theirs))
    throw new Error(`The counts differ: ${[...ours].join(' ')} and ${[...theirs].join(' ')}`);
}
