// The kernel scans ahead of a cursor, so the cursor follows the modes itself, token by token, to know where it stands.
import { MaxmunchError } from '../common/errors.js';
import { type Limits, limitError } from '../common/limits.js';
import { didYouMean } from '../common/suggest.js';
import { ModeStack } from '../compiler/grammar/mode-stack.js';
import type { Kernel } from '../runtime/kernel.js';

export class CursorModes extends ModeStack {
  constructor(private readonly names: string[]) {
    super();
  }

  named(name: string): number {
    const mode = this.names.indexOf(name);
    if (mode >= 0) return mode;
    const hint = didYouMean(String(name), this.names) ?? `The modes are ${this.names.join(', ')}.`;
    throw new MaxmunchError('unknown-mode', `There is no mode "${name}". ${hint}`);
  }
}

/** For a kernel that has scanned nothing yet. */
export function handModes(modes: Pick<ModeStack, 'current' | 'callers'>, { call }: Kernel, limits: Limits): void {
  call.switchMode(modes.current);
  for (const mode of modes.callers)
    if (!call.pushMode(mode)) throw limitError('modes-too-deep', 'The cursor needs', limits, 'modeDepth');
}
