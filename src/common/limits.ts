import { GrammarError, MaxmunchError } from './errors.js';

const MIB = 1024 * 1024;
const GIB = 1024 * MIB;

interface LimitSpec {
  value: number;
  /** What it counts, to follow a number in a sentence. */
  unit: string;
  floor?: number;
  /** The most that the tables and the kernel's 32-bit memory have room for. */
  ceiling?: number;
}

/** Bounds on what one grammar, one text or all requests together may cost. docs/limits.md lists them for users. */
export const LIMITS = {
  grammarBytes: { value: 4 * MIB, unit: 'bytes of grammar', ceiling: 64 * MIB },
  rules: { value: 10_000, unit: 'rules', ceiling: 30_000 },
  literals: { value: 100_000, unit: 'literals' },
  nesting: { value: 200, unit: 'levels of nested groups, definitions or includes', ceiling: 500 },
  nfaStates: { value: 2_000_000, unit: 'NFA states' },
  dfaStates: { value: 250_000, unit: 'DFA states', ceiling: 1_000_000 },
  compileSeconds: { value: 20, unit: 'seconds of compiler time', ceiling: 86_400 },
  compileHeapBytes: { value: 640 * MIB, unit: "bytes of the compiler's heap", floor: 64 * MIB },
  queuedCompiles: { value: 64, unit: 'grammars waiting for the compiler' },
  explainBytes: { value: 64 * 1024, unit: 'bytes of text to explain' },
  listedStates: { value: 20_000, unit: 'states to list' },
  drawnEdges: { value: 500, unit: 'edges to draw' },
  patternCharacters: { value: 50_000, unit: 'characters of pattern', ceiling: 1_000_000 },
  tableBytes: { value: 128 * MIB, unit: 'bytes of tables', ceiling: 256 * MIB },
  compileSteps: { value: 200_000_000, unit: 'steps of compiler work' },
  // Tokens inside one block of the lanes are not measured.
  tokenBytes: { value: 16 * MIB, unit: 'bytes in one token with its look-ahead', floor: 0x10000, ceiling: 64 * MIB },
  // Short back-ups are not measured.
  scanSteps: { value: 1000, unit: 'steps of the scanner for each byte', floor: 100, ceiling: 1_000_000_000 },
  modeDepth: { value: 10_000, unit: 'pushed modes or levels of indentation', ceiling: 10_000_000 },
  symbolBytes: { value: 16 * MIB, unit: 'bytes of distinct symbols', ceiling: 256 * MIB },
  recordBytes: { value: 16 * MIB, unit: 'bytes in one log record', ceiling: 32 * MIB },
  recordValues: { value: 2_000_000, unit: 'JSON names and values in one log record', ceiling: 20_000_000 },
  recordTokens: { value: 1_000_000, unit: 'variables, fields or tokens in one log record', ceiling: 10_000_000 },
  lexBytes: { value: 128 * MIB, unit: 'bytes for the fields or the tokens of one log record', ceiling: 256 * MIB },
  events: { value: 10_000, unit: 'different events', floor: 2, ceiling: 1_000_000 },
  groups: { value: 50_000, unit: 'different groups', floor: 2, ceiling: 10_000_000 },
  bodyBytes: { value: 8 * GIB, unit: 'bytes in a body after decompression' },
  inlineBytes: { value: 16 * MIB, unit: 'bytes in a JSON or OTLP request', ceiling: 256 * MIB },
  spoolBytes: { value: 16 * GIB, unit: 'bytes of spooled bodies' },
  refusedBytes: { value: 256 * MIB, unit: "bytes in a pipeline's file of refused records" },
  memoryBytes: { value: 512 * MIB, unit: 'bytes of memory for the whole process' },
  requests: { value: 256, unit: 'requests in flight' },
  idleSeconds: { value: 60, unit: 'seconds without progress on a connection', ceiling: 86_400 },
  storedGrammars: { value: 10_000, unit: 'stored grammars' },
  cacheBytes: { value: 256 * MIB, unit: 'bytes of compiled grammars in memory' },
} satisfies Record<string, LimitSpec>;

export type LimitName = keyof typeof LIMITS;
export type Limits = Readonly<Record<LimitName, number>>;

export const DEFAULT_LIMITS = Object.fromEntries(
  Object.entries(LIMITS).map(([name, { value }]) => [name, value]),
) as Limits;

export function ceilingOf(name: LimitName): number {
  const spec: LimitSpec = LIMITS[name];
  return spec.ceiling ?? Number.MAX_SAFE_INTEGER;
}

/** Returns the limits if each is a whole number that the kernel can honour. */
export function checkLimits(limits: Limits): Limits {
  for (const [key, value] of Object.entries(limits)) {
    if (!Object.hasOwn(LIMITS, key)) throw new MaxmunchError('invalid-setting', `There is no limit "${key}".`);
    const name = key as LimitName;
    const { floor = 1 }: LimitSpec = LIMITS[name];
    if (Number.isInteger(value) && value >= floor && value <= ceilingOf(name)) continue;
    const message = `The limit ${name} (${flagOf(name)}) must be a whole number from ${floor} to ${ceilingOf(name)}, not ${value}.`;
    throw new MaxmunchError('invalid-setting', message);
  }
  return limits;
}

export function flagOf(name: LimitName): string {
  return `--max-${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** "250,000 DFA states (the limit dfaStates, --max-dfa-states)" */
export function describeLimit(limits: Limits, name: LimitName): string {
  return `${limits[name].toLocaleString('en-US')} ${LIMITS[name].unit} (the limit ${name}, ${flagOf(name)})`;
}

/** `subject` opens the sentence: "The text needs" more than … */
export function limitError(
  code: string,
  subject: string,
  limits: Limits,
  name: LimitName,
  details = {},
  hint = '',
): MaxmunchError {
  const message = `${subject} more than ${describeLimit(limits, name)}. ${hint}`.trimEnd();
  return new MaxmunchError(code, message, { limit: name, maximum: limits[name], ...details });
}

export const REPEAT_HINT = 'Use * or + in place of a large {n,m}, and avoid counted repeats inside one another.';
const BLOW_UP_HINT =
  'A counted repeat after a loop over the same characters, as in [xy]*x[xy]{30}, multiplies the states. With "dfa: lazy" in the grammar, only those that a text calls for are built.';
const HINTS: Partial<Record<LimitName, string>> = {
  nesting: 'Flatten the nesting.',
  nfaStates: REPEAT_HINT,
  dfaStates: BLOW_UP_HINT,
  tableBytes: BLOW_UP_HINT,
  compileSteps: `${BLOW_UP_HINT} ${REPEAT_HINT}`,
};

/** Counts the work of one compile and stops it at a limit. */
export class Budget {
  /** Names the place to blame. Each stage sets its own, and it is asked only on failure. */
  blame: () => string = () => '';
  private steps = 0;

  constructor(readonly limits: Limits = DEFAULT_LIMITS) {}

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > this.limits.compileSteps) throw this.exceeded('compileSteps');
  }

  check(name: LimitName, amount: number): void {
    if (amount > this.limits[name]) throw this.exceeded(name);
  }

  private exceeded(name: LimitName): GrammarError {
    return tooComplex(this.limits, name, this.blame());
  }
}

export function tooComplex(limits: Limits, name: LimitName, path: string): GrammarError {
  const message = `The grammar needs more than ${describeLimit(limits, name)}.`;
  const hint = HINTS[name] ?? 'Split the grammar, or raise the limit.';
  return new GrammarError([{ code: 'limit-exceeded', message, path, hint }], 'grammar-too-complex', {
    limit: name,
    maximum: limits[name],
  });
}
