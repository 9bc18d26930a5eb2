import { GrammarError, type Problem } from '../../common/errors.js';

const MOST_PROBLEMS = 1000;

/** Gathers the mistakes of one grammar, each once. */
export class ProblemList {
  private readonly byIdentity = new Map<string, Problem>();
  private relocate = (problem: Problem): Problem => problem;

  /** For mistakes in a part that the author has not written. They are shown at this path. */
  blame(isForeign: (path: string) => boolean, path: string): void {
    this.relocate = (problem) =>
      isForeign(problem.path) ? { code: problem.code, message: problem.message, path, hint: problem.hint } : problem;
  }

  add(found: Problem): void {
    const problem = this.relocate(found);
    this.byIdentity.set(`${problem.path} ${problem.line} ${problem.column} ${problem.message}`, problem);
    if (this.byIdentity.size < MOST_PROBLEMS) return;
    const message = `Checking stopped after ${MOST_PROBLEMS} mistakes.`;
    const last = { code: 'too-many-problems', message, path: '', hint: 'Mend these and try again.' };
    throw new GrammarError([...this.sorted(), last]);
  }

  report(path: string, code: string, message: string, hint: string): void {
    this.add({ code, message, path, hint });
  }

  throwIfAny(): void {
    if (this.byIdentity.size > 0) throw this.asError();
  }

  asError(details?: Record<string, unknown>): GrammarError {
    return new GrammarError(this.sorted(), undefined, details);
  }

  private sorted(): Problem[] {
    const byPath = new Intl.Collator('en', { numeric: true }).compare;
    return [...this.byIdentity.values()].sort(
      (a, b) => (a.line ?? 0) - (b.line ?? 0) || byPath(a.path, b.path) || (a.column ?? 0) - (b.column ?? 0),
    );
  }
}
