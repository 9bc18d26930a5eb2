// The built-in javascript against acorn, on the files of the installed packages.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { repoFile } from '../support/lexers.js';

/** Undefined for a file that is no JavaScript to acorn. */
function bordersByAcorn(text) {
  for (const sourceType of ['module', 'script']) {
    const found = [];
    try {
      parse(text, {
        ecmaVersion: 'latest',
        sourceType,
        allowReturnOutsideFunction: true,
        onToken: found,
        onComment: found,
      });
    } catch {
      continue;
    }
    // The end is a token to acorn, and so is an empty part of a template.
    const tokens = found.filter(({ start, end }) => end > start).sort((a, b) => a.start - b.start);
    return tokens.map(({ start, end }) => text.slice(start, end));
  }
  return undefined;
}

test("javascript has acorn's token borders, and no error", () => {
  const lexer = compile('javascript');
  const entries = readdirSync(fileURLToPath(repoFile('node_modules/')), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name));
  const [differing, withErrors] = [[], []];
  let compared = 0;
  for (const file of files.map(({ parentPath, name }) => join(parentPath, name))) {
    const text = readFileSync(file, 'utf8');
    const wanted = bordersByAcorn(text);
    if (!wanted) continue;
    compared++;
    const tokens = lexer.tokenize(text);
    if (tokens.some(({ type }) => type === '@error')) withErrors.push(file);
    if (tokens.length !== wanted.length || tokens.some((token, index) => token.text !== wanted[index]))
      differing.push(file);
  }
  console.log(`javascript: ${compared - differing.length} of ${compared} files as acorn`, differing.slice(0, 20));
  expect(compared).toBeGreaterThan(1000);
  expect(withErrors).toEqual([]);
  expect(differing.length / compared).toBeLessThanOrEqual(0.005);
}, 900_000);
