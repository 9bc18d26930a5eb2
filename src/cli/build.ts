import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { Command } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { GRAMMAR_ARGUMENT, loadGrammarForScan } from './load-grammar.js';
import { addLimits, COMPILE_LIMITS, option, toggle } from './options.js';
import { sendToStdout } from './streams.js';

export function buildCommand(): Command {
  const command = new Command('build')
    .description('write a lexer as an ES module that needs no package, with its types')
    .argument('<grammar>', GRAMMAR_ARGUMENT)
    .addOption(option('-o, --output <file>', 'a .js or .mjs file; without it, only the module is printed'))
    .addOption(toggle('--wasm-file', 'import the kernel from a file beside it, as edge runtimes need'));
  const readLimits = addLimits(command, COMPILE_LIMITS);

  return command.action(async (reference: string, { output, wasmFile }: { output?: string; wasmFile?: boolean }) => {
    const [, stem, mark] = /^(.+)\.(m?)js$/.exec(output ?? '') ?? [];
    if (!stem && (output !== undefined || wasmFile))
      throw new MaxmunchError('invalid-setting', 'Give --output a file that ends in .js or .mjs.');
    const limits = readLimits();
    const grammar = await loadGrammarForScan(reference, limits);
    const [{ buildModule }, parts] = await Promise.all([import('../library/built/module.js'), import('#built-parts')]);
    const { code, types, kernel } = buildModule(
      grammar,
      parts,
      limits,
      wasmFile ? `./${basename(stem)}.wasm` : undefined,
    );
    if (!output) return sendToStdout(Buffer.from(code));
    mkdirSync(dirname(output), { recursive: true });
    writeFileSync(output, code);
    writeFileSync(`${stem}.d.${mark}ts`, types);
    if (wasmFile) writeFileSync(`${stem}.wasm`, kernel);
  });
}
