// conda-forge's ANTLR as an oracle, through AntlrOracle.java.
import { execFileSync } from 'node:child_process';
import { readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Each job is the path of a grammar, and those of its texts. */
export function antlrTokens(jobs) {
  const command = execFileSync('sh', ['-c', 'command -v antlr4 || true'], { encoding: 'utf8' }).trim();
  if (!command) throw new Error("This needs antlr4 on the PATH, from conda-forge's package antlr.");
  const prefix = dirname(dirname(realpathSync(command)));
  const jar = readdirSync(join(prefix, 'lib')).find((name) => /^antlr4.*complete\.jar$/.test(name));
  const oracle = fileURLToPath(new URL('AntlrOracle.java', import.meta.url));
  const output = execFileSync(join(prefix, 'bin/java'), ['-cp', join(prefix, 'lib', jar), oracle], {
    input: jobs.map((paths) => `${paths.join('\t')}\n`).join(''),
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  return output
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** Our tokens in the oracle's form. After unmatched text the two recover differently, so both stop there. */
export function asAntlr(tokens) {
  const error = tokens.findIndex(({ type }) => type === '@error');
  return tokens
    .slice(0, error < 0 ? undefined : error + 1)
    .map(({ type, offset, length, channel = '0' }) =>
      type === '@error' ? [null, offset] : [type, offset, offset + length, channel],
    );
}

/** ANTLR numbers the literals of parser rules, and shows them in quotes. */
export function withPlainLiterals(expected, found) {
  const escapes = { n: '\n', r: '\r', t: '\t', f: '\f', b: '\b' };
  const plain = (type) =>
    type
      .slice(1, -1)
      .replace(/\\(?:u\{?([\da-fA-F]{4,6}(?=\})|[\da-fA-F]{4})\}?|(.))/g, (_, hex, letter) =>
        hex ? String.fromCodePoint(Number.parseInt(hex, 16)) : (escapes[letter] ?? letter),
      );
  return expected.map((token, index) =>
    token[0]?.startsWith("'") && found[index]?.[0] !== token[0] ? token.with(0, plain(token[0])) : token,
  );
}
