import { errorFrom } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Origin } from '../../importers/dialects.js';
import { ALWAYS_WAITING, type Waiter } from '../waiter.js';
import { Lane } from './lane.js';
import type { ArgumentsOf, TaskName, TaskResult, ValueOf } from './tasks.js';

/** Nearly every task needs less than this share of the budget. */
const QUICK_SHARE = 1 / 6;
const QUICK_BYTES = 100_000;

/**
 * Runs the compiler and the analyses on other threads. A task is first tried on a small budget in the quick lane, and
 * moves to the slow one if that runs out, so that costly grammars queue only behind each other.
 */
export class Compiler {
  compiles = 0;
  private readonly quick: Lane;
  private readonly slow: Lane;
  private readonly reserved: Lane;

  /** With `keepsWithinMemory`, a task is stopped before it takes the process beyond `limits.memoryBytes`. */
  constructor(
    private readonly limits: Limits,
    keepsWithinMemory = false,
  ) {
    this.quick = new Lane(limits, keepsWithinMemory);
    this.slow = new Lane(limits, keepsWithinMemory);
    this.reserved = new Lane(limits, keepsWithinMemory);
  }

  async run<Name extends TaskName>(waiter: Waiter, name: Name, ...values: ArgumentsOf<Name>): Promise<ValueOf<Name>> {
    const { limits } = this;
    if (name === 'compile') this.compiles++;
    let result: TaskResult | undefined;
    if (mayBeQuick(name, values)) {
      const compileSteps = Math.ceil(limits.compileSteps * QUICK_SHARE);
      result = await this.quick.run({ name, values, limits: { ...limits, compileSteps } }, waiter);
      if ('error' in result && result.error.details.limit === 'compileSteps') result = undefined;
    }
    return unwrap<Name>(result ?? (await this.slow.run({ name, values, limits }, waiter)));
  }

  /** For the operator's own grammars, in a lane where no client's task can be ahead of them. */
  async compileReserved(text: string, origin?: Origin): Promise<CompiledGrammar> {
    this.compiles++;
    return unwrap<'compile'>(
      await this.reserved.run({ name: 'compile', values: [text, origin], limits: this.limits }, ALWAYS_WAITING),
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.quick, this.slow, this.reserved].map((lane) => lane.close()));
  }
}

function unwrap<Name extends TaskName>(result: TaskResult): ValueOf<Name> {
  if ('error' in result) throw errorFrom(result.error);
  return result.value as ValueOf<Name>;
}

/** Reading a large grammar and laying out a drawing take time that the budget does not count. */
function mayBeQuick(name: TaskName, values: unknown[]): boolean {
  if (name === 'draw') return values.at(-1) !== 'svg';
  return name !== 'compile' || String(values[0]).length < QUICK_BYTES;
}
