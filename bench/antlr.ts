// An imported lexer beside the Java that ANTLR generates for it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compile } from '../src/index.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio, scanAll, secondsOf } from './measure.js';
import { benchFile } from './servers.js';

const LEXER = 'JavaLexer';
/** As in AntlrRun.java, the last counts. */
const ROUNDS = 12;

export async function benchAntlr({ folder, antlrFolder }: Context): Promise<void> {
  if (!antlrFolder) return console.log(`\nThe part "antlr" needs --antlr, a folder with ${LEXER}.g4 and Java source.`);
  const names = readdirSync(antlrFolder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.java'),
  );
  const text = Buffer.concat(names.sort().map((name) => readFileSync(join(antlrFolder, name))));
  const input = join(folder, 'java-source');
  writeFileSync(input, text);

  const run = (command: string, ...args: string[]): string => execFileSync(command, args, { encoding: 'utf8' }).trim();
  const prefix = dirname(dirname(realpathSync(run('which', 'antlr4'))));
  const classPath = `${join(prefix, 'lib/antlr4.jar')}:${folder}`;
  const grammar = join(antlrFolder, `${LEXER}.g4`);
  run('antlr4', '-Xexact-output-dir', '-o', folder, grammar);
  run(
    join(prefix, 'bin/javac'),
    '-cp',
    classPath,
    '-d',
    folder,
    join(folder, `${LEXER}.java`),
    benchFile('AntlrRun.java'),
  );
  const runAntlr = (...more: string[]): number[] =>
    run(join(prefix, 'bin/java'), '-cp', classPath, 'AntlrRun', LEXER, input, ...more)
      .split(' ')
      .map(Number);

  const lexer = compile(readFileSync(grammar, 'utf8'), { from: 'antlr' });
  if (lexer.tokenize(text).length !== runAntlr()[0]) throw new Error('ANTLR finds other tokens.');
  const seconds = Object.entries(
    await medianInTurns(7, {
      "ANTLR's Java lexer": () => runAntlr()[1],
      'The same, without token objects': () => runAntlr('plain')[1],
      '`lexer.scanner`': () => Array.from({ length: ROUNDS }, () => secondsOf(() => scanAll(lexer, text)))[ROUNDS - 1],
    }),
  );
  printTable(
    `${LEXER}.g4 on ${names.length} files of Java, ${(text.length / 1e6).toFixed(1)} MB`,
    seconds.map(([Lexer, time]) => ({
      Lexer,
      'MB/s': megabytesPerSecond(text.length, time),
      Ratio: ratio(seconds[0][1] / time),
    })),
  );
}
