// Every flag is also a MAXMUNCH_* variable.
import { tmpdir } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { checkLimits, DEFAULT_LIMITS, flagOf, LIMITS, type LimitName, type Limits } from '../common/limits.js';

const SIZE_FACTORS: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9, ki: 2 ** 10, mi: 2 ** 20, gi: 2 ** 30 };

function variableOf({ long = '' }: Option): string {
  return `MAXMUNCH_${long.slice(2).toUpperCase().replaceAll('-', '_')}`;
}

export function option(flags: string, description: string): Option {
  const created = new Option(flags, description);
  const variable = variableOf(created);
  // Deployment files often set a variable to nothing in order to leave it out.
  return process.env[variable] === '' ? created : created.env(variable);
}

/** A list with commas, to which a repeated flag adds. */
export function listOption(flag: string, description: string): Option {
  return option(`${flag} <list>`, description).argParser((list, earlier: string[] = []) => [...earlier, list]);
}

/** A list whose empty variable is kept, to be refused: it is a safeguard that has failed to load. */
export function safeguardOption(flag: string, description: string): Option {
  const created = listOption(flag, description);
  return created.env(variableOf(created));
}

/** Commander takes whatever follows a flag for its value, so `--field $UNSET --redact=EMAIL` would mask nothing. */
export function refuseSwallowedFlags(command: Command): void {
  const flags = new Set(command.options.map(({ long }) => long));
  for (const given of command.options) {
    const values: unknown[] = [command.getOptionValue(given.attributeName())].flat();
    const swallowed = values.map((value) => String(value).split('=')[0]).find((value) => flags.has(value));
    if (swallowed) throw new MaxmunchError('invalid-setting', `${given.long} needs a value before ${swallowed}.`);
  }
}

/** A flag without a value. Commander would take any value of its variable for true, even "false". */
export function toggle(flag: string, description: string): Option {
  const created = new Option(flag, description);
  const variable = variableOf(created);
  const value = process.env[variable] ?? '';
  if (!/^(|0|1|true|false)$/i.test(value))
    throw new MaxmunchError('invalid-setting', `${variable} must be true or false, not "${value}".`);
  return /^(|0|false)$/i.test(value) && value !== '' ? created : option(flag, description);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function amount(text: string): number {
  const found = /^(\d+)(?:([kmg]i?)b?)?$/i.exec(text);
  if (!found) throw new InvalidArgumentError('Give a whole number, perhaps with k, M, G, KiB, MiB or GiB.');
  return Number(found[1]) * SIZE_FACTORS[(found[2] ?? '').toLowerCase()];
}

export function portOption(): Option {
  return option('--port <port>', 'the port; 0 picks a free one').default(8080).argParser(wholeNumber(0, 65535));
}

export function hostOption(): Option {
  return option('--host <address>', 'the address to listen on').default('127.0.0.1');
}

export function encodingOption(): Option {
  return option('--encoding <name>', 'of the input, if it is not UTF-8 and has no byte-order mark');
}

export function spoolOption(): Option {
  return option('--spool-dir <dir>', 'where input waits when it must be set aside').default(
    tmpdir(),
    'the temporary folder',
  );
}

/** Adds a flag for each of these limits, and returns a function that reads them back. */
export function addLimits(command: Command, names: readonly LimitName[]): () => Limits {
  const options = names.map((name) => {
    const limit = option(`${flagOf(name)} <n>`, LIMITS[name].unit)
      .default(DEFAULT_LIMITS[name], name === 'memoryBytes' ? "the container's limit, or 512MiB" : undefined)
      .argParser(amount);
    command.addOption(limit.helpGroup('Limits:'));
    return [name, limit.attributeName()];
  });
  return () =>
    checkLimits({
      ...DEFAULT_LIMITS,
      ...Object.fromEntries(options.map(([name, key]) => [name, command.getOptionValue(key)])),
    });
}

export const COMPILE_LIMITS = [
  'grammarBytes',
  'rules',
  'literals',
  'nesting',
  'nfaStates',
  'dfaStates',
  'tableBytes',
  'compileSteps',
] as const;
export const SCAN_LIMITS = [...COMPILE_LIMITS, 'tokenBytes', 'scanSteps', 'modeDepth', 'symbolBytes'] as const;
export const RECORD_LIMITS = [...SCAN_LIMITS, 'recordBytes', 'recordValues', 'recordTokens', 'lexBytes'] as const;
export const ALL_LIMITS = Object.keys(LIMITS) as LimitName[];

/** A sentence of the API's description, as a flag's help has it. */
export function asHelp(sentence: string): string {
  return sentence[0].toLowerCase() + sentence.slice(1, -1);
}
