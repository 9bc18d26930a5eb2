// Masking beside the script that a user would write instead, on each log by itself.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FILE_BYTES, fill, ONE_CORE, RECORDS, TURNS, timed } from './commands.js';
import { barredLog, jsonLines, logFiles, logText } from './inputs.js';
import { accessLog } from './log-formats.js';
import { type Context, median, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { benchFile } from './servers.js';

const ARGUMENTS = ['log', '--include', '', '--mask', 'secrets,personal'];

export async function benchMasking({ folder, logFolder, accessFolder }: Context): Promise<void> {
  const file = join(folder, 'masked.ndjson');
  const logs = [
    ...logFiles(logFolder),
    ['Digits, colons and bars', barredLog(20_000)],
    ['Access log', accessLog(accessFolder)],
    ['The logs and the access log, mixed', logText(logFolder) + accessLog(accessFolder)],
  ];
  const rows: Record<string, string>[] = [];
  const ratios: number[] = [];
  for (const [name, text] of logs) {
    fill(file, Buffer.from(jsonLines(text)), FILE_BYTES);
    const { size } = statSync(file);
    const { ours, script } = await medianInTurns(TURNS, {
      ours: timed([...ONE_CORE, ...RECORDS, ...ARGUMENTS, file]),
      script: timed([...ONE_CORE, process.execPath, benchFile('plain-masker.mjs'), file]),
    });
    ratios.push(script / ours);
    rows.push({
      Log: name,
      'MB/s': megabytesPerSecond(size, ours),
      "The script's": megabytesPerSecond(size, script),
      Ratio: ratio(script / ours),
    });
  }
  rmSync(file);
  rows.push({ Log: 'Median', Ratio: ratio(median(ratios)) }, { Log: 'Worst', Ratio: ratio(Math.min(...ratios)) });
  printTable(
    "records log --include '' --mask secrets,personal to plain-masker.mjs, on one core and 250 MB of NDJSON",
    rows,
  );
}
