// What typed fields, events and joining cost, beside `records` with its default members.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, FILE_BYTES, fill, ONE_CORE, RECORDS, TURNS, timed } from './commands.js';
import { containerLogs } from './containers.js';
import { logText } from './inputs.js';
import { accessLog, logfmtLines, syslogLines } from './log-formats.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';

export async function benchMembers({ folder, logFolder, accessFolder }: Context): Promise<void> {
  const log = logText(logFolder);
  const file = join(folder, 'lines.log');
  const texts = { log, 'access-log': accessLog(accessFolder), syslog: syslogLines(log), logfmt: logfmtLines(log) };
  const rows: Record<string, string>[] = [];
  for (const [grammar, text] of Object.entries(texts)) {
    fill(file, Buffer.from(text), FILE_BYTES);
    const seconds = await medianInTurns(TURNS, {
      records: timed([...ONE_CORE, ...RECORDS, grammar, file]),
      typed: timed([...ONE_CORE, ...RECORDS, grammar, '--include', 'data,event', file]),
      events: timed([...ONE_CORE, ...COMMAND, 'events', grammar, file]),
    });
    rows.push({
      Grammar: `\`${grammar}\``,
      '`records`, MB/s': megabytesPerSecond(statSync(file).size, seconds.records),
      '`--include data,event`': ratio(seconds.records / seconds.typed),
      '`events`': ratio(seconds.records / seconds.events),
    });
  }
  printTable('Whole commands on one core and 250 MB, each grammar on its own kind of lines', rows);
  await benchJoining(log, file, join(folder, 'cri.log'));
}

async function benchJoining(log: string, plainFile: string, criFile: string): Promise<void> {
  const { plain, cri } = containerLogs(log);
  const copies = Math.ceil(FILE_BYTES / plain.length);
  writeFileSync(plainFile, plain.repeat(copies));
  writeFileSync(criFile, cri.repeat(copies));
  const seconds = await medianInTurns(TURNS, {
    plain: timed([...ONE_CORE, ...RECORDS, 'log', plainFile]),
    cri: timed([...ONE_CORE, ...RECORDS, 'log', '--unwrap', 'cri', '--multiline', 'auto', criFile]),
  });
  const [plainBytes, criBytes] = [plainFile, criFile].map((file) => statSync(file).size);
  printTable('records log on one core: the same lines, plain and with --unwrap cri --multiline auto', [
    {
      'Plain, MB/s': megabytesPerSecond(plainBytes, seconds.plain),
      'CRI, MB/s': megabytesPerSecond(criBytes, seconds.cri),
      'Ratio in bytes': ratio(criBytes / seconds.cri / (plainBytes / seconds.plain)),
      'In lines': ratio(seconds.plain / seconds.cri),
    },
  ]);
  for (const file of [plainFile, criFile]) rmSync(file);
}
