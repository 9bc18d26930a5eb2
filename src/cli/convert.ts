import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { Command } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { encodeUtf8 } from '../common/utf8.js';
import { readGrammarFile } from '../io/grammar-files.js';
import { tell } from './notices.js';
import { addLimits, COMPILE_LIMITS } from './options.js';
import { sendToStdout } from './streams.js';

export function convertCommand(): Command {
  const command = new Command('convert')
    .description('print the YAML grammar for a lex, ANTLR or grok file, and mark what is left to finish by hand')
    .argument('<file>', 'a lex file, a .g4 file, or a grok file in YAML or JSON');
  const readLimits = addLimits(command, COMPILE_LIMITS);

  return command.action(async (path: string) => {
    const limits = readLimits();
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? true)
      throw new MaxmunchError('grammar-not-found', `There is no file "${path}".`);
    const file = await readGrammarFile(path, limits);
    const { convert } = await import('../importers/convert/convert.js');
    const { withMistakesShown } = await import('./compile-file.js');
    const { yaml, doubts, warnings } = await Promise.resolve()
      .then(() => convert(file.text, basename(path), limits, file))
      .catch((error: unknown) => Promise.reject(withMistakesShown(file, error)));
    for (const { line, message } of doubts) tell(`${path}${line ? `:${line}` : ''}: ${message}`);
    for (const message of warnings) tell(`${path}: warning: ${message}`);
    if (doubts.length > 0) process.exitCode = 1;
    await sendToStdout(encodeUtf8(yaml));
  });
}
