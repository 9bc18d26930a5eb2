#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { codeOf, messageOf } from '../common/errors.js';
import { packageVersion } from '../io/package-files.js';
import { buildCommand } from './build.js';
import { checkCommand } from './check.js';
import { convertCommand } from './convert.js';
import { eventsCommand } from './events.js';
import { migrateCommand } from './migrate.js';
import { tell } from './notices.js';
import { refuseSwallowedFlags } from './options.js';
import { recordsCommand } from './records.js';
import { resendCommand } from './resend.js';
import { serveCommand } from './serve.js';
import { statsCommand } from './stats.js';
import { OutputClosed } from './streams.js';
import { testCommand } from './test.js';
import { tokenizeCommand } from './tokenize.js';
import { workerCommand } from './worker.js';

const FAILURE = 1;
const WRONG_USAGE = 2;
const USAGE_CODES = [
  'invalid-setting',
  'invalid-request',
  'unknown-type',
  'unknown-channel',
  'unknown-field',
  'unknown-encoding',
];

// Each write reports its own error.
process.stdout.on('error', () => {});

try {
  const program = new Command('maxmunch')
    .description('Tokenize text with a grammar.')
    .version(packageVersion())
    .hook('preAction', (_program, command) => refuseSwallowedFlags(command))
    .exitOverride();
  for (const command of [
    serveCommand(),
    tokenizeCommand(),
    recordsCommand(),
    eventsCommand(),
    statsCommand(),
    checkCommand(),
    testCommand(),
    convertCommand(),
    buildCommand(),
    workerCommand(),
    resendCommand(),
    migrateCommand(),
  ])
    program.addCommand(command.exitOverride());
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  else if (!(error instanceof OutputClosed)) {
    if (codeOf(error) === undefined) throw error;
    tell(`maxmunch: ${messageOf(error).trimEnd()}`);
    process.exitCode = USAGE_CODES.includes(codeOf(error) ?? '') ? WRONG_USAGE : FAILURE;
  }
}
