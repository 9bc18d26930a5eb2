import { GrammarError, MaxmunchError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { compileSource } from '../importers/dialects.js';
import type { GrammarFile } from '../io/grammar-files.js';
import { failedTests } from '../logs/grammar-tests.js';
import { formatFindings } from './findings.js';

export function compileFile(file: GrammarFile, limits: Limits): CompiledGrammar {
  return showingMistakes(file, () => compileSource(file.text, { limits, from: file.from }));
}

export function testFile(
  file: GrammarFile,
  limits: Limits,
  grammar = compileFile(file, limits),
): { passes: boolean; report: string } {
  const count = grammar.source.tests?.length ?? 0;
  const problems = failedTests(grammar, limits);
  const failed = new Set(problems.map(({ path }) => path.split('/')[2])).size;
  const verdict =
    count === 0
      ? 'it has no "tests"'
      : failed > 0
        ? `${failed} of ${count} tests failed`
        : `${count} of ${count} tests passed`;
  return { passes: failed === 0, report: `${formatFindings(file, 'error', problems)}${file.path}: ${verdict}\n` };
}

/** Shows each mistake at its place in the file. */
export function showingMistakes<Result>(file: GrammarFile, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const count = error.problems.length === 1 ? 'a mistake' : `${error.problems.length} mistakes`;
    throw new MaxmunchError(
      error.code,
      `${file.path} has ${count}:\n\n${formatFindings(file, 'error', error.problems)}`,
    );
  }
}
