import { Command } from 'commander';
import { codeOf, messageOf } from '../common/errors.js';
import { findGrammar, GRAMMAR_ARGUMENT } from './load-grammar.js';
import { printableLines, tell } from './notices.js';
import { addLimits, RECORD_LIMITS } from './options.js';
import { sendToStdout } from './streams.js';

export function testCommand(): Command {
  const command = new Command('test')
    .description('run the "tests" of grammars')
    .argument('<grammars...>', `each ${GRAMMAR_ARGUMENT}`);
  const readLimits = addLimits(command, RECORD_LIMITS);

  return command.action(async (references: string[]) => {
    const limits = readLimits();
    const { compileFile, testFile } = await import('./compile-file.js');
    for (const reference of references) {
      try {
        const file = await findGrammar(reference, limits);
        const { passes, report } = testFile(file, await compileFile(file, limits), limits);
        if (!passes) process.exitCode = 1;
        await sendToStdout(Buffer.from(printableLines(report)));
      } catch (error) {
        if (codeOf(error) === undefined || codeOf(error) === 'output-failed') throw error;
        tell(`maxmunch: ${messageOf(error).trimEnd()}`);
        process.exitCode = 1;
      }
    }
  });
}
