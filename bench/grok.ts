// %{COMBINEDAPACHELOG} as a whole command, beside a script with the same pattern and beside Oniguruma.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { buildOniguruma, expandGrok } from '../test/support/oniguruma.js';
import { FILE_BYTES, fill, ONE_CORE, RECORDS, run, TURNS, timed } from './commands.js';
import { accessLog } from './log-formats.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { benchFile } from './servers.js';

const EXPRESSION = '%{COMBINEDAPACHELOG}';

/** JavaScript has no \h, and no possessive quantifiers, which change nothing in these lines. */
function regExpSource(): string {
  const { pattern, names } = expandGrok(EXPRESSION);
  return pattern
    .replace(/\(\?<g(\d+)>/g, (_, group: string) => `(?<${names[Number(group)]}>`)
    .replace(
      /\\.|\[(?:\\.|[^\]])*\]|([*+?])\+/g,
      (text: string, quantifier?: string) => quantifier ?? (text === '\\h' ? '[0-9A-Fa-f]' : text),
    );
}

export async function benchGrok({ folder, accessFolder }: Context): Promise<void> {
  const [grammar, sample, large] = ['access.grok.json', 'sample.log', 'large.log'].map((name) => join(folder, name));
  writeFileSync(grammar, JSON.stringify({ match: EXPRESSION }));
  const ours = [...RECORDS, grammar, '--include', 'fields'];
  const script = [process.execPath, benchFile('regexp-fields.mjs'), regExpSource()];
  const oniguruma = buildOniguruma(folder, benchFile('../test/support/oniguruma-driver.c'));
  const lines = accessLog(accessFolder);
  // As when a line is cut short: its last quote is missing.
  const inputs = { Matching: lines, 'Nearly matching': lines.replace(/"(?=\r?\n)/g, '') };

  const rows: Record<string, string>[] = [];
  for (const [name, text] of Object.entries(inputs)) {
    writeFileSync(sample, text);
    checkSameFields([ours, script].map((command) => fieldsOf([...command, sample], join(folder, 'fields.ndjson'))));
    fill(large, Buffer.from(text), FILE_BYTES);
    const seconds = await medianInTurns(TURNS, {
      ours: timed([...ONE_CORE, ...ours, large]),
      script: timed([...ONE_CORE, ...script, large]),
      oniguruma: async () => oniguruma.time(expandGrok(EXPRESSION).pattern, sample, 5).seconds / 5,
    });
    const [size, sampleSize] = [large, sample].map((file) => statSync(file).size);
    rows.push({
      Lines: name,
      'MB/s': megabytesPerSecond(size, seconds.ours),
      "Script's": megabytesPerSecond(size, seconds.script),
      Ratio: ratio(seconds.script / seconds.ours),
      "Oniguruma's search alone": megabytesPerSecond(sampleSize, seconds.oniguruma),
      'Ratio to it': ratio(size / seconds.ours / (sampleSize / seconds.oniguruma)),
    });
  }
  printTable(`records with ${EXPRESSION} and --include fields, on one core and 250 MB`, rows);

  const peaks: Record<string, string>[] = [];
  for (const times of [1, 10]) {
    fill(large, Buffer.from(lines), times * FILE_BYTES);
    const { peakMiB } = await run([...ONE_CORE, ...ours, large]);
    peaks.push({ MB: megabytesPerSecond(statSync(large).size, 1), 'Peak memory, MiB': peakMiB.toFixed(0) });
  }
  rmSync(large);
  printTable('Its memory', peaks);
}

function fieldsOf([command, ...args]: string[], file: string): unknown[] {
  const output = openSync(file, 'w');
  execFileSync(command, args, { stdio: ['ignore', output, 'ignore'] });
  closeSync(output);
  return readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).lex.fields);
}

function checkSameFields([ours, theirs]: unknown[][]): void {
  if (!isDeepStrictEqual(ours, theirs)) throw new Error('The script and grok find different fields in these lines.');
}
