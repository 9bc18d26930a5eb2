import { ceilingOf, DEFAULT_LIMITS, type Limits } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';

// A program's own texts are not a stranger's, so its tokens may be as long, and its scans as slow, as the kernel allows.
export const LIBRARY_LIMITS: Limits = {
  ...DEFAULT_LIMITS,
  tokenBytes: ceilingOf('tokenBytes'),
  scanSteps: ceilingOf('scanSteps'),
};

export function scanLimitsOf({ lazy }: CompiledGrammar, given: Partial<Limits> = {}): Limits {
  // With a full cache, only this limit keeps a lazy DFA's time linear.
  const { scanSteps } = lazy.tokens ? DEFAULT_LIMITS : LIBRARY_LIMITS;
  return { ...LIBRARY_LIMITS, scanSteps, ...given };
}
