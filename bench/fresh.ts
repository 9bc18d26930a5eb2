// How much of the kernel's speed reaches a process, a command or a server that has only just started.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../src/index.js';
import { curl } from './clients.js';
import { COMMAND, fill, timed } from './commands.js';
import { benchGrammar } from './inputs.js';
import {
  bestOf,
  type Context,
  median,
  medianInTurns,
  megabytesPerSecond,
  printTable,
  ratio,
  scanAll,
} from './measure.js';
import { buildPeer, run } from './native.js';
import { benchFile, startService } from './servers.js';

const RUNS = 7;
const FIRST_BYTES = 15e6;
const COMMAND_BYTES = 1e9;
const BODY_BYTES = 100e6;
const GRAMMAR = benchFile('grammars/log.json');

/** Both times are seconds for a byte. */
function row(work: string, time: number, peer: string, peerTime: number): Record<string, string> {
  return {
    Work: work,
    'MB/s': megabytesPerSecond(1, time),
    Beside: peer,
    'Its MB/s': megabytesPerSecond(1, peerTime),
    Ratio: ratio(peerTime / time),
  };
}

export async function benchFresh(context: Context): Promise<void> {
  const file = join(context.folder, 'large.log');
  const rows = [firstScan(context), await command(context, file), ...(await requests(context, file))];
  rmSync(file);
  printTable('From a fresh start, with bench/grammars/log.json on the logs', rows);
}

function firstScan({ folder }: Context): Record<string, string> {
  const args = [benchFile('first-scan.mjs'), GRAMMAR, join(folder, 'log'), String(FIRST_BYTES)];
  const runs = Array.from({ length: RUNS }, () =>
    run(process.execPath, ...args)
      .split(' ')
      .map(Number),
  );
  const first = median(runs.map((seconds) => seconds[0])) / FIRST_BYTES;
  const warm = median(runs.map((seconds) => median(seconds.slice(1)))) / FIRST_BYTES;
  return row('The first 15 MB through `lexer.scanner`', first, 'The same, warm', warm);
}

async function command({ inputs }: Context, file: string): Promise<Record<string, string>> {
  fill(file, inputs.log, COMMAND_BYTES);
  const lexer = compile(benchGrammar('log'));
  const { whole, scanner } = await medianInTurns(RUNS, {
    whole: timed([...COMMAND, 'tokenize', GRAMMAR, '--format', 'counts', file]),
    scanner: () => bestOf(4, () => scanAll(lexer, inputs.log)),
  });
  const work = '`maxmunch tokenize --format counts` on 1 GB';
  return row(work, whole / statSync(file).size, '`lexer.scanner`, warm', scanner / inputs.log.length);
}

async function requests({ inputs, folder }: Context, file: string): Promise<Record<string, string>[]> {
  fill(file, inputs.log, BODY_BYTES);
  const { size } = statSync(file);
  const { types } = compile(benchGrammar('log'));
  const flexes = ['flex -Cf', 'flex -CF'].map((peer) => buildPeer(peer, 'log', types, folder));
  const service = await startService(folder);
  const [times, flexTimes]: number[][] = [[], []];
  try {
    for (let turn = 0; turn < RUNS; turn++) {
      times.push((await curl(`${service.url}${service.path}?format=binary`, file)).seconds / size);
      flexTimes.push(Math.min(...flexes.map((flex) => flex.time(file, 1))) / size);
    }
  } finally {
    await service.stop();
  }
  const work = `\`format=binary\` on ${Math.round(size / 1e6)} MB from curl`;
  return [
    row(`${work}, the median of seven`, median(times), 'flex, in memory', median(flexTimes)),
    row('The first of those', times[0], 'flex, in memory', median(flexTimes)),
  ];
}
