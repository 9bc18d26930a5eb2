import type { Problem, Warning } from '../common/errors.js';
import { ProblemList } from '../compiler/grammar/problem-list.js';

export interface Place {
  line: number;
  column?: number;
}

/** Abandons one pattern, action or declaration. The reader notes it and goes on with the next. */
export class Mistake {
  constructor(
    readonly place: Place,
    readonly code: string,
    readonly message: string,
    readonly hint: string,
  ) {}
}

/** A mistake has a hint, and a warning has none. */
export type Finding = Place & Pick<Problem, 'code' | 'message' | 'hint'>;

/** The mistakes and warnings of one imported file, in the order in which they were met. */
export class Findings {
  readonly all: Finding[] = [];

  report({ place, code, message, hint }: Mistake): void {
    this.all.push({ code, message, line: place.line, ...(place.column && { column: place.column }), hint });
  }

  warn(line: number, code: string, message: string): void {
    this.all.push({ code, message, line });
  }

  /** Gives nothing if the step meets a mistake. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.report(error);
      return undefined;
    }
  }

  /** An attempt that leaves no findings. */
  quietly<T>(step: () => T): T | undefined {
    const before = this.all.length;
    const result = this.attempt(step);
    this.all.length = before;
    return result;
  }

  /** Throws the mistakes, if there are any. Each message opens with its line. */
  finish(): Warning[] {
    const problems = new ProblemList();
    const warnings = new Map<string, Warning & Place>();
    for (const finding of this.all) {
      const placed = { ...finding, message: `Line ${finding.line}: ${finding.message}`, path: '' };
      if (finding.hint) problems.add(placed);
      else warnings.set(placed.message, placed);
    }
    problems.throwIfAny();
    return [...warnings.values()].sort((a, b) => a.line - b.line);
  }
}
