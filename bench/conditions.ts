// What a `where` of three terms costs. Each keeps every record, and only after all three are tested.
import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FILE_BYTES, fill, ONE_CORE, RECORDS, timed } from './commands.js';
import { accessLog } from './log-formats.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';

const TURNS = 7;

export async function benchConditions({ inputs, folder, accessFolder }: Context): Promise<void> {
  const cases = [
    {
      name: 'Access log',
      part: Buffer.from(accessLog(accessFolder)),
      args: ['access-log'],
      where: `status < 600 and not path ~ '^/healthz' and method != "TRACE"`,
    },
    {
      name: 'JSON lines',
      part: inputs.json,
      args: ['log', '--input', 'ndjson'],
      where: `not severity < "trace" and not timestamp < "1990-01-01" and message !~ 'GET /healthz'`,
    },
  ];
  const file = join(folder, 'conditions');
  const rows: Record<string, string>[] = [];
  for (const { name, part, args, where } of cases) {
    const commands = { without: [...RECORDS, ...args], with: [...RECORDS, ...args, '--where', where] };
    const [all, kept] = Object.values(commands).map(([command, ...rest]) =>
      execFileSync(command, rest, { input: part, maxBuffer: 2 ** 30, stdio: ['pipe', 'pipe', 'ignore'] }),
    );
    if (!all.equals(kept)) throw new Error(`The condition ${where} does not keep every record.`);
    fill(file, part, FILE_BYTES);
    const seconds = await medianInTurns(TURNS, {
      without: timed([...ONE_CORE, ...commands.without, file]),
      with: timed([...ONE_CORE, ...commands.with, file]),
    });
    rows.push({
      'Grammar and input': `\`${args[0]}\`, ${name}`,
      '`where`': `\`${where}\``,
      'MB/s': megabytesPerSecond(statSync(file).size, seconds.with),
      'to none': ratio(seconds.without / seconds.with),
    });
  }
  rmSync(file);
  printTable('`records` with a condition that keeps everything, on one core and 250 MB', rows);
}
