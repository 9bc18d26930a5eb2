import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Kernel } from '../../runtime/kernel.js';
import { recycle, takeSpare } from './pages.js';

const OUT_OF_USE_MS = 1000;
const PAGES_KEPT = 16;

let collectGarbage: (() => void) | undefined;

/** Gives back what this thread can spare. V8 knows of no budget, and would let dead buffers and kernels wait for long. */
export function tidyUp(): void {
  Kernel.dropIdle(OUT_OF_USE_MS);
  recycle(takeSpare(Infinity).slice(0, PAGES_KEPT));
  if (!collectGarbage) setFlagsFromString('--expose-gc');
  collectGarbage ??= runInNewContext('gc') as () => void;
  collectGarbage();
}
