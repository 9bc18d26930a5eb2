import { Command, Option } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { checkEncoding } from '../io/decode.js';
import { SpoolSpace } from '../io/spool.js';
import { problemOf } from '../runtime/formats/format.js';
import {
  checkTokenOptions,
  FIELDS,
  FORMATS,
  type Format,
  type RawTokenOptions,
  TOKEN_INPUTS,
} from '../runtime/formats/token-options.js';
import type { Send } from '../runtime/output.js';
import { ERROR_POLICIES } from '../runtime/scan.js';
import { UNITS } from '../runtime/token.js';
import { ThreadPool } from '../service/jobs/thread-pool.js';
import { envelopeOf, type TokenJob } from '../service/jobs/token-answer.js';
import { streamTokens } from '../service/jobs/tokens.js';
import { GRAMMAR_ARGUMENT, loadGrammarForScan } from './load-grammar.js';
import { addLimits, encodingOption, listOption, option, SCAN_LIMITS, spoolOption, toggle } from './options.js';
import { threadsOption } from './service-options.js';
import { forEachInput } from './streams.js';

interface Flags extends RawTokenOptions {
  format?: Format | 'table';
  encoding?: string;
  spoolDir: string;
  threads: number;
}

export function tokenizeCommand(): Command {
  const command = new Command('tokenize')
    .description('write the tokens of files, or of standard input')
    .argument('<grammar>', GRAMMAR_ARGUMENT)
    .argument('[files...]', 'plain or gzip; each is scanned by itself')
    .addOption(
      option('--format <format>', 'by default table on a terminal, else ndjson').choices([...FORMATS, 'table']),
    )
    .addOption(listOption('--fields', `the members of a token, from ${FIELDS.join(', ')}`))
    .addOption(listOption('--types', 'only tokens of these types'))
    .addOption(listOption('--channels', 'only tokens on these channels; default stands for none'))
    .addOption(toggle('--group-spans', 'add the offset and the length of each group'))
    .addOption(toggle('--skipped', 'keep skipped tokens'))
    .addOption(option('--on-error <policy>', 'what unmatched text becomes').choices(ERROR_POLICIES).default('token'))
    .addOption(option('--unit <unit>', 'what offset and length count; by default bytes').choices(UNITS))
    // MAXMUNCH_INPUT is for records, whose shapes are others.
    .addOption(new Option('--input <shape>', 'documents are many texts as JSON; by default text').choices(TOKEN_INPUTS))
    .addOption(encodingOption())
    .addOption(threadsOption('for a large input; 0 or 1 starts no other'))
    .addOption(spoolOption());
  const readLimits = addLimits(command, [...SCAN_LIMITS, 'inlineBytes', 'spoolBytes']);

  return command.action(async (reference: string, files: string[], flags: Flags) => {
    const limits = readLimits();
    const grammar = await loadGrammarForScan(reference, limits);
    const { stdout } = process;
    const { format = stdout.isTTY && flags.fields === undefined ? 'table' : 'ndjson' } = flags;
    const isTable = format === 'table';
    const options = checkTokenOptions(isTable ? { ...flags, fields: undefined } : flags, grammar, format);
    options.isColoured = stdout.isTTY === true && !process.env.NO_COLOR;
    const encoding = flags.encoding && checkEncoding(flags.encoding);
    const spoolSpace = new SpoolSpace(flags.spoolDir, limits);
    const threads = new ThreadPool(flags.threads, true);

    await forEachInput(files, async (input) => {
      const labels = files.length > 1 ? { file: input.file } : undefined;
      const job: TokenJob = { kind: 'tokens', grammar, options, limits, encoding, labels };
      let hasBegun = false;
      const send: Send = (bytes) => {
        hasBegun = true;
        return input.send(bytes);
      };
      threads.hands.expect(input.size);
      try {
        if (isTable && labels) await send(Buffer.from(`${input.file}\n`));
        const summary = await streamTokens(threads.run.bind(threads), job, input.chunks, send, spoolSpace);
        for (const { message } of summary.warnings) input.warn(message);
        if (summary.failed) input.warn(`${summary.failed} of ${summary.documents} documents have an error.`);
      } catch (error) {
        if (hasBegun && error instanceof MaxmunchError)
          await send(Buffer.from(envelopeOf(job).failure(problemOf(error))));
        throw error;
      }
    }).finally(() => threads.close());
  });
}
