import type { Limits } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Envelope, Piece } from '../../runtime/formats/format.js';
import { OUTPUT_FORMATS } from '../../runtime/formats/formats.js';
import type { TokenOptions } from '../../runtime/formats/token-options.js';
import type { Send } from '../../runtime/output.js';
import type { Summary } from '../../runtime/summary.js';

export interface TokenJob {
  kind: 'tokens';
  grammar: CompiledGrammar;
  options: TokenOptions;
  limits: Limits;
  encoding?: string;
  /** The text has come as a string that opens with U+FEFF. */
  startsAfterMark?: boolean;
  /** Members to add to the summary. */
  labels?: Record<string, string>;
  /** Only looks for an error; the same text is scanned again afterwards. */
  isTrial?: true;
}

export function envelopeOf({ grammar, options }: TokenJob): Envelope {
  return OUTPUT_FORMATS[options.format].envelope(grammar, options);
}

/** Puts the envelope round the output of a job's parts. It opens only once the first is done. */
export class TokenAnswer {
  private readonly envelope: Envelope;
  private isOpen = false;
  private hasItem = false;

  constructor(
    job: TokenJob,
    private readonly sendOn: Send,
  ) {
    this.envelope = envelopeOf(job);
  }

  readonly send: Send = async (bytes) => {
    if (!this.isOpen) await this.open();
    const isFirst = !this.hasItem;
    this.hasItem = true;
    await this.sendOn(isFirst && this.envelope.hasCommas ? bytes.subarray(1) : bytes);
  };

  open(): Promise<void> | void {
    if (this.isOpen) return;
    this.isOpen = true;
    return this.put(this.envelope.opening);
  }

  async close(summary: Summary, counts: Record<string, number> = {}): Promise<void> {
    await this.open();
    await this.put(this.envelope.closing(summary, counts));
  }

  private put(piece: Piece): Promise<void> | void {
    if (piece.length > 0) return this.sendOn(typeof piece === 'string' ? Buffer.from(piece) : piece);
  }
}
