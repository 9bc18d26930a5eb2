import type { CompiledGrammar } from '../compiler/compile.js';
import type { TextWarning } from '../runtime/summary.js';
import { CR, LF } from './framing.js';
import { type Incoming, isBlank } from './incoming.js';
import type { RecordScan } from './record-scan.js';

const NEWLINE = Buffer.from('\n');
const NO_START: TextWarning = {
  code: 'no-start',
  message: 'These lines were joined, though not even the first starts with a token of the types in "startsWith".',
  path: '',
};

/** Joins each line that does not start with a token of some types to the record before it, as a stack trace needs. */
export class Joiner {
  private readonly opens: boolean[];
  private head?: Incoming;
  private headOpens = false;
  private parts: Uint8Array[] = [];
  private size = 0;
  /** Blank lines count only once a further line has made them part of a record. */
  private blankLines = 0;

  constructor(
    { kinds, types }: CompiledGrammar,
    startsWith: string[],
    private readonly mostBytes: number,
    private readonly scan: RecordScan,
  ) {
    this.opens = kinds.map(({ type }) => startsWith.includes(types[type]));
  }

  /** Returns the record that this line completes, if any. */
  add(line: Incoming): Incoming | undefined {
    if (isBlank(line)) {
      this.blankLines++;
      return undefined;
    }
    const text = Buffer.from(line.text);
    const size = this.blankLines + 1 + text.length + (line.envelope?.json.length ?? 0);
    const { head } = this;
    const opens = !line.error && this.opensRecord(text);
    if (opens || !head || head.error || line.error || this.size + size > this.mostBytes) {
      const complete = this.flush();
      this.headOpens = opens;
      this.head = { ...line, text };
      this.parts = [text];
      this.size = text.length + (line.envelope?.json.length ?? 0);
      return complete;
    }
    // Docker's records keep their own line ends.
    const lastByte = this.parts[this.parts.length - 1].at(-1);
    if (lastByte !== LF && lastByte !== CR) this.parts.push(NEWLINE);
    if (this.blankLines > 0) this.parts.push(Buffer.alloc(this.blankLines, LF));
    this.parts.push(text);
    this.size += size;
    this.blankLines = 0;
    head.warnings ??= line.warnings;
    if (line.envelope) {
      head.joined ??= [];
      head.joined.push(line.envelope);
    }
    return undefined;
  }

  flush(): Incoming | undefined {
    const { head, parts } = this;
    if (head && parts.length > 1) {
      head.text = Buffer.concat(parts);
      if (!this.headOpens) head.warnings = [...(head.warnings ?? []), NO_START];
    }
    this.head = undefined;
    this.parts = [];
    this.blankLines = 0;
    return head;
  }

  private opensRecord(text: Uint8Array): boolean {
    this.scan.load(text);
    return this.opens[this.scan.firstKind()] ?? false;
  }
}
