import { GrammarError } from '../../src/common/errors.js';
import { Budget } from '../../src/common/limits.js';
import { compileSource } from '../../src/importers/dialects.js';
import { importLex } from '../../src/importers/lex/import.js';

/** The grammar of a lex file, once it has been seen to compile. */
export function grammarOf(lexFile) {
  const { grammar } = importLex(lexFile, new Budget());
  compileSource(grammar);
  return grammar;
}

/** "code line" for each warning. */
export const lexWarningsOf = (lexFile) =>
  importLex(lexFile, new Budget()).warnings.map(({ code, line }) => `${code} ${line}`);

export function lexProblemsOf(lexFile) {
  try {
    importLex(lexFile, new Budget());
  } catch (error) {
    if (error instanceof GrammarError) return error.problems;
    throw error;
  }
  return [];
}
