// The built-in `python` beside Python's own tokenize, file by file.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { compile, type Lexer } from '../src/index.js';
import { benchGrammar } from './inputs.js';
import {
  bestOf,
  type Context,
  medianInTurns,
  megabytesPerSecond,
  printTable,
  ratio,
  scanAll,
  secondsOf,
} from './measure.js';
import { benchFile } from './servers.js';

interface PythonRun {
  files: string[];
  tokens: number;
  seconds: number;
}

const runPython = (): PythonRun =>
  JSON.parse(execFileSync('python3', [benchFile('python-tokenize.py')], { encoding: 'utf8' })) as PythonRun;

export async function benchPython({ inputs }: Context): Promise<void> {
  const { files, tokens } = runPython();
  const texts = files.map((file) => readFileSync(file));
  const lexer = compile('python');
  const countTokens = (): number => texts.reduce((sum, text) => sum + lexer.tokenize(text).length, 0);
  if (countTokens() !== tokens) throw new Error('Python finds other tokens. The benchmark needs Python 3.11.');

  const seconds = await medianInTurns(3, {
    "Python's `tokenize`": () => runPython().seconds,
    '`lexer.tokenize`, an object for each token': () => bestOf(3, countTokens),
    '`lexer.scanner`, types and offsets': () =>
      bestOf(3, () => {
        for (const text of texts) scanAll(lexer, text);
      }),
  });
  const bytes = texts.reduce((sum, { length }) => sum + length, 0);
  const [pythonSeconds] = Object.values(seconds);
  printTable(
    `${files.length} modules of Python's standard library, ${(bytes / 1e6).toFixed(1)} MB`,
    Object.entries(seconds).map(([name, time]) => ({
      Tokenizer: name,
      'MB/s': megabytesPerSecond(bytes, time),
      Ratio: ratio(pythonSeconds / time),
    })),
  );

  const [c, whole] = [compile(benchGrammar('c')), Buffer.concat(texts)];
  const perByte = (scanner: Lexer, inputs: Buffer[]) => (): number =>
    secondsOf(() => {
      for (const text of inputs) scanAll(scanner, text);
    }) / inputs.reduce((sum, { length }) => sum + length, 0);
  const times = Object.entries(
    await medianInTurns(41, {
      '`c.json` on C headers': perByte(c, [inputs.c]),
      '`python`, file by file': perByte(lexer, texts),
      '`python`, as one text': perByte(lexer, [whole]),
    }),
  );
  printTable(
    "`lexer.scanner` with `python`, beside the benchmark's C grammar",
    times.map(([Scan, time]) => ({ Scan, 'MB/s': megabytesPerSecond(1, time), Ratio: ratio(times[0][1] / time) })),
  );
}
