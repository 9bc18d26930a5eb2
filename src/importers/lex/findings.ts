import type { Warning } from '../../common/errors.js';
import { fromByteString } from '../../common/utf8.js';
import { ProblemList } from '../../compiler/grammar/problem-list.js';

const LONGEST_QUOTE = 60;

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

/** A piece of the file, which is held as one character for each byte, made fit for a message. */
export function quote(bytes: string): string {
  const text = fromByteString(bytes.slice(0, LONGEST_QUOTE));
  return bytes.length > LONGEST_QUOTE ? `${text}…` : text;
}

/** The problems and warnings of one lex file. Each message opens with its line. */
export class Findings {
  private readonly problems = new ProblemList();
  private readonly warnings = new Map<string, Warning & Place>();

  report({ place: { line, column }, code, message, hint }: Mistake): void {
    this.problems.add({ code, message: `Line ${line}: ${message}`, path: '', line, ...(column && { column }), hint });
  }

  warn(line: number, code: string, message: string): void {
    this.warnings.set(`${line} ${message}`, { code, message: `Line ${line}: ${message}`, path: '', line });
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

  /** Throws the problems, if there are any. */
  finish(): Warning[] {
    this.problems.throwIfAny();
    return [...this.warnings.values()].sort((a, b) => a.line - b.line);
  }
}
