import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from '../src/index.js';
import { barredLog, benchGrammar, INPUT_BYTES, logFiles, repeatedTo } from './inputs.js';
import { bestOf, type Context, medianInTurns, megabytesPerSecond, printTable, ratio, scanAll } from './measure.js';
import { buildPeer, kernelTokens, run } from './native.js';

const FLEX = ['flex -Cf', 'flex -CF'];
const RE2C = ['re2c', 're2c -b', 're2c -g'];
const TURNS = 25;
const RUNS_PER_TURN = 2;
const CASES = [
  { title: 'Logs', grammar: 'log', input: 'log', allPeers: true },
  { title: 'C headers', grammar: 'c', input: 'c', allPeers: true },
  { title: 'JSON lines', grammar: 'json', input: 'json', allPeers: true },
  { title: 'C headers, with modes', grammar: 'modes', input: 'c', allPeers: false },
  { title: 'Logs, with \\b and anchors', grammar: 'anchors', input: 'log', allPeers: false },
] as const;

export async function benchKernel(context: Context): Promise<void> {
  // Shared cores are not equally busy, so this thread and the peers that it starts are held to one.
  const pid = String(process.pid);
  const cores = run('taskset', '-pc', pid).trim().split(' ').at(-1) ?? '0';
  run('taskset', '-pc', String(Number.parseInt(cores, 10)), pid);
  await benchGrammars(context);
  await benchLogFiles(context);
  run('taskset', '-pc', cores, pid);
}

async function benchGrammars({ inputs, folder }: Context): Promise<void> {
  const rows: Record<string, string>[] = [];
  for (const { title, grammar: name, input, allPeers } of CASES) {
    const [grammar, bytes, file] = [benchGrammar(name), inputs[input], join(folder, input)];
    const lexer = compile(grammar);
    const expected = kernelTokens(lexer, bytes);
    const contenders = { maxmunch: () => bestOf(RUNS_PER_TURN, () => scanAll(lexer, bytes)) };
    for (const peerName of allPeers ? [...FLEX, ...RE2C] : FLEX) {
      const peer = buildPeer(peerName, name, lexer.types, folder);
      if (!peer.tokens(file).equals(expected))
        throw new Error(`${title}: ${peerName} and maxmunch give different tokens.`);
      Object.assign(contenders, { [peerName]: () => peer.time(file, RUNS_PER_TURN) });
    }
    const seconds = await medianInTurns(TURNS, contenders);
    const against = (peers: string[]): string =>
      ratio(Math.min(...peers.map((peer) => seconds[peer])) / seconds.maxmunch);
    rows.push({
      Input: title,
      ...Object.fromEntries(
        Object.entries(seconds).map(([peer, time]) => [peer, megabytesPerSecond(bytes.length, time)]),
      ),
      'to best flex': against(FLEX),
      ...(allPeers && { 'to best re2c': against(RE2C) }),
    });
  }
  printTable('The kernel on one thread, in MB/s. Every native peer gave the same tokens.', rows);
}

async function benchLogFiles({ logFolder, folder }: Context): Promise<void> {
  const file = join(folder, 'one-log');
  const { types } = compile(benchGrammar('log'));
  const peers = RE2C.map((name) => [name, buildPeer(name, 'log', types, folder)] as const);
  const rows: Record<string, string>[] = [];
  for (const [title, text] of [...logFiles(logFolder), ['`20171223-22:15:29:635\\|Step_7\\|…`', barredLog(20_000)]]) {
    const [lexer, bytes] = [compile(benchGrammar('log')), repeatedTo(text, INPUT_BYTES)];
    writeFileSync(file, bytes);
    const expected = kernelTokens(lexer, bytes);
    if (peers.some(([, peer]) => !peer.tokens(file).equals(expected)))
      throw new Error(`${title}: re2c and maxmunch give different tokens.`);
    const { maxmunch, re2c } = await medianInTurns(TURNS, {
      maxmunch: () => bestOf(RUNS_PER_TURN, () => scanAll(lexer, bytes)),
      re2c: () => Math.min(...peers.map(([, peer]) => peer.time(file, RUNS_PER_TURN))),
    });
    rows.push({
      Input: title,
      maxmunch: megabytesPerSecond(bytes.length, maxmunch),
      'best re2c': megabytesPerSecond(bytes.length, re2c),
      Ratio: ratio(re2c / maxmunch),
    });
  }
  printTable('Each log by itself, in MB/s', rows);
}
