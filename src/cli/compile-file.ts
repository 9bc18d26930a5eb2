import { GrammarError, MaxmunchError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { compileSource } from '../importers/dialects.js';
import { compileWithFiles, type GrammarFile } from '../io/grammar-files.js';
import { failedTests } from '../logs/grammar-tests.js';
import { formatFindings } from './findings.js';

export async function compileFile(file: GrammarFile, limits: Limits): Promise<CompiledGrammar> {
  // A mistake is shown in the file that has it, which may be one that this extends.
  let last = file;
  try {
    return await compileWithFiles(file, limits, (next) => {
      last = next;
      return compileSource(next.text, { ...next, limits });
    });
  } catch (error) {
    throw withMistakesShown(last, error);
  }
}

export function testFile(
  file: GrammarFile,
  grammar: CompiledGrammar,
  limits: Limits,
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
export function withMistakesShown(file: GrammarFile, error: unknown): unknown {
  if (!(error instanceof GrammarError)) return error;
  const count = error.problems.length === 1 ? 'a mistake' : `${error.problems.length} mistakes`;
  return new MaxmunchError(
    error.code,
    `${file.path} has ${count}:\n\n${formatFindings(file, 'error', error.problems)}`,
  );
}
