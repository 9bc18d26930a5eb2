// The jobs that people run, as whole commands and requests, each beside what they would otherwise pick.
import { execFileSync } from 'node:child_process';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../src/index.js';
import { curl } from './clients.js';
import { FILE_BYTES, fill, ONE_CORE, RECORDS, run, TURNS, timed } from './commands.js';
import { benchGrammar, INPUT_BYTES, logText, repeatedTo } from './inputs.js';
import { accessLog, logfmtLines, syslogLines } from './log-formats.js';
import { bestOf, type Context, medianInTurns, megabytesPerSecond, printTable, ratio, scanAll } from './measure.js';
import { benchFile, startService } from './servers.js';

const ALL_TYPES = 'secrets,personal';
const MASK_ALL = [...RECORDS, 'log', '--mask', ALL_TYPES];
const LOGNORMALIZER = ['lognormalizer', '-r', benchFile('access.rulebase'), '-e', 'json'];
const NDJSON = 'application/x-ndjson';

export async function benchRecords(context: Context): Promise<void> {
  const { inputs, folder, accessFolder } = context;
  const [access, shipped] = [join(folder, 'access.log'), join(folder, 'shipped.ndjson')];
  const accessLines = accessLog(accessFolder);
  checkSameFields(accessLines);
  fill(access, Buffer.from(accessLines), FILE_BYTES);
  fill(shipped, inputs.json, FILE_BYTES);
  await benchCommands(access, shipped);
  await benchStart(folder);
  await benchCoresAndHttp(context, shipped);
  await benchFormats(context, accessLines);
}

function checkSameFields(lines: string): void {
  const [ours, theirs] = [[...RECORDS, 'access-log', '--include', 'fields'], LOGNORMALIZER].map(([command, ...args]) =>
    execFileSync(command, args, { input: lines, encoding: 'utf8', maxBuffer: 2 ** 30 })
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
  const same = ours.filter(({ lex: { fields } }, index) =>
    ['client', 'timestamp', 'path', 'status'].every((name) => fields[name] === theirs[index][name]),
  );
  if (same.length < 0.99 * ours.length)
    throw new Error('lognormalizer and access-log find different fields in these lines.');
}

async function benchCommands(access: string, shipped: string): Promise<void> {
  const records = (...args: string[]): (() => Promise<number>) => timed([...ONE_CORE, ...RECORDS, ...args]);
  const seconds = await medianInTurns(TURNS, {
    lognormalizer: timed([...ONE_CORE, ...LOGNORMALIZER], access),
    'plain-masker.mjs': timed([...ONE_CORE, process.execPath, benchFile('plain-masker.mjs'), shipped]),
    'access-log --include fields': records('access-log', '--include', 'fields', access),
    log: records('log', shipped),
    'log --mask EMAIL,IPV4': records('log', '--mask', 'EMAIL,IPV4', shipped),
    [`log --mask ${ALL_TYPES}`]: records('log', '--mask', ALL_TYPES, shipped),
    'log --redact EMAIL,IPV4': records('log', '--redact', 'EMAIL,IPV4', shipped),
  });
  const rows = Object.entries(seconds)
    .slice(2)
    .map(([args, time]) => {
      const [file, peer] = args.startsWith('access-log') ? [access, 'lognormalizer'] : [shipped, 'plain-masker.mjs'];
      const { size } = statSync(file);
      const beside = args !== 'log' && {
        Peer: `\`${peer}\``,
        "Peer's MB/s": megabytesPerSecond(size, seconds[peer]),
        Ratio: ratio(seconds[peer] / time),
      };
      return {
        '`maxmunch records …`': `\`${args}\``,
        Input: file === access ? 'Access log' : 'JSON lines',
        'MB/s': megabytesPerSecond(size, time),
        ...beside,
      };
    });
  printTable('Whole commands on one core and 250 MB', rows);
}

async function benchStart(folder: string): Promise<void> {
  const file = join(folder, 'one.log');
  writeFileSync(file, 'ERROR no answer from 10.0.0.7 after 250ms\n');
  const seconds = await medianInTurns(15, {
    'node -e 0': timed([...ONE_CORE, process.execPath, '-e', '0']),
    'records log': timed([...ONE_CORE, ...RECORDS, 'log', file]),
    [`records log --mask ${ALL_TYPES}`]: timed([...ONE_CORE, ...MASK_ALL, file]),
  });
  const rows = Object.entries(seconds).map(([command, time]) => ({
    Command: `\`${command}\``,
    Milliseconds: (1000 * time).toFixed(0),
    Ratio: ratio(time / seconds['node -e 0']),
  }));
  printTable('One line, on one core', rows);
}

async function benchCoresAndHttp({ inputs, folder }: Context, shipped: string): Promise<void> {
  const rows: Record<string, string>[] = [];
  for (const times of [1, 10]) {
    if (times > 1) fill(shipped, inputs.json, times * FILE_BYTES);
    const { size } = statSync(shipped);
    const service = await startService(folder);
    const peaks: Record<string, number> = {};
    const command = (name: string, cores: string) => async (): Promise<number> => {
      const { seconds, peakMiB } = await run(['taskset', '-c', cores, ...MASK_ALL, shipped]);
      peaks[name] = Math.max(peaks[name] ?? 0, peakMiB);
      return seconds;
    };
    try {
      const seconds = await medianInTurns(times > 1 ? 1 : 2 * TURNS, {
        'Command, one core': command('Command, one core', '0'),
        'Command, two cores': command('Command, two cores', '0,1'),
        HTTP: async () =>
          (await curl(`${service.url}/v1/grammars/log/records?mask=${ALL_TYPES}`, shipped, NDJSON)).seconds,
      });
      peaks.HTTP = service.memoryMiB('VmHWM');
      for (const [name, time] of Object.entries(seconds)) {
        rows.push({
          Run: name,
          MB: megabytesPerSecond(size, 1),
          'MB/s': megabytesPerSecond(size, time),
          'to one core': ratio(seconds['Command, one core'] / time),
          'to two': ratio(seconds['Command, two cores'] / time),
          'Peak memory, MiB': peaks[name].toFixed(0),
        });
      }
    } finally {
      await service.stop();
    }
  }
  rmSync(shipped);
  printTable(`mask=${ALL_TYPES} on one input of JSON lines. Over HTTP, curl shares the cores.`, rows);
}

async function benchFormats({ inputs, logFolder }: Context, accessLines: string): Promise<void> {
  const log = logText(logFolder);
  const BASE = 'bench/grammars/log.json';
  const texts: Record<string, Buffer> = {
    [BASE]: inputs.log,
    'access-log': repeatedTo(accessLines, INPUT_BYTES),
    syslog: repeatedTo(syslogLines(log), INPUT_BYTES),
    logfmt: repeatedTo(logfmtLines(log), INPUT_BYTES),
  };
  const contenders = Object.entries(texts).map(([name, text]) => {
    const lexer = compile(name === BASE ? benchGrammar('log') : name);
    return [name, () => bestOf(4, () => scanAll(lexer, text)) / text.length];
  });
  const perByte = await medianInTurns(5, Object.fromEntries(contenders));
  const rows = Object.entries(perByte).map(([name, time]) => ({
    Grammar: `\`${name}\``,
    'MB/s': megabytesPerSecond(1, time),
    Ratio: ratio(perByte[BASE] / time),
  }));
  printTable('lexer.scanner, each grammar on its own kind of lines', rows);
}
