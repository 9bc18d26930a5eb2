// What only the host can say about a record before the kernel writes it: its error, warnings about its bytes, its
// tokens, and the rest of the records that are joined to it. assembly/records/remarks.ts takes them.
import { MaxmunchError } from '../common/errors.js';
import { ByteList } from '../io/byte-list.js';
import type { Output } from '../runtime/output.js';
import * as protocol from '../runtime/record-protocol.js';
import { unclosedModeWarning } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import type { BlockKernel, EngineJob, KernelRecord } from './block-kernel.js';
import type { Block, Note, RecordError } from './blocks.js';
import {
  AMBIGUOUS_TEXT,
  errorOfFault,
  invalidBytesWarning,
  ODD_COLUMNS,
  textNotFound,
  withInputHint,
} from './faults.js';
import type { RecordTotals } from './job.js';
import type { Redaction } from './masking/redaction.js';
import { readsJson } from './options.js';
import { maskedTokens, type RecordTokens, tokensOfRecord, widenInvalidBytes } from './record-tokens.js';

type Remark = Partial<RecordTokens> & { error?: RecordError; joined?: string };

export class Remarks {
  private readonly isJson: boolean;
  /** They come before the record that they belong to. Each has a comma before it. */
  private readonly joined = new ByteList();
  private joinedError?: RecordError;

  constructor(
    private readonly job: EngineJob,
    private readonly block: BlockKernel,
    private readonly totals: RecordTotals,
    private readonly redaction?: Redaction,
  ) {
    this.isJson = readsJson(job.options, job.input);
  }

  /** For the kernel's current record. Yields only pauses. */
  *add({ notes }: Block): Output {
    const { record } = this.block;
    const note = notes?.get(record.index) ?? {};
    if (record.flags & protocol.IS_JOINED) return this.keepJoined(record, note);
    const joined = this.joined.length > 0 ? `[${this.joined.take().subarray(1)}]` : undefined;
    const error = note.error ?? this.errorOf(record) ?? this.joinedError;
    this.joinedError = undefined;
    if (record.isDropped) return this.give({});

    const remark = error ? { error } : yield* this.ofSound(record, note, joined);
    if (!remark.error) return this.give(remark, note.flaw);
    const { code, message } = remark.error;
    const { masking } = this.job.options;
    this.count(remark.error);
    if (!masking || record.flags & protocol.IS_PLAIN_LINE)
      return this.give({ error: { code, message }, warnings: this.notedWarnings(record, note), joined });
    const withheld = `${message} Its content is withheld, since it could not be ${masking.masks ? 'masked' : 'redacted'}.`;
    this.give({ error: { code, message: withheld } });
  }

  private count({ message }: RecordError): void {
    this.totals.errors++;
    this.totals.firstError ??= message;
  }

  private give({ error, tokens, warnings = [], symbols, joined }: Remark, flaw?: RecordError): void {
    const { call } = this.block.kernel;
    if (flaw) this.count(flaw);
    const inside = (value: object): string => JSON.stringify(value).slice(1, -1);
    const parts = [
      inside({ error: error ?? flaw, tokens }),
      inside(warnings),
      inside({ symbols }),
      joined && `"joined":${joined}`,
    ];
    call.beginRemarks(error !== undefined);
    for (const [part, json] of parts.entries())
      this.block.give(json ? `,${json}` : '', (bytes) => call.roomForRemark(part, bytes));
  }

  private keepJoined({ fault, detail }: KernelRecord, note: Note): void {
    const { call, views } = this.block.kernel;
    const error = fault === 0 ? undefined : (note.error ?? errorOfFault(fault, detail, this.job));
    if (error) this.joinedError = error;
    else {
      this.joined.write(',');
      this.joined.append(views.bytes, call.shownJsonStart(), call.shownJsonEnd());
    }
    this.give({ error });
  }

  private errorOf({ fault, detail, flags, start, end }: KernelRecord): RecordError | undefined {
    const { masking } = this.job.options;
    if (fault !== 0) {
      const error = errorOfFault(fault, detail, this.job);
      const { bytes } = this.block.kernel.views;
      return this.job.input === 'ndjson' ? withInputHint(error, bytes.subarray(start, end)) : error;
    }
    if (!(flags & protocol.HAS_TEXT) && !masking?.masks && !this.job.grammar.list?.textPaths)
      return textNotFound(this.job);
    return flags & protocol.HAS_AMBIGUOUS_TEXT && masking?.redacts ? AMBIGUOUS_TEXT : undefined;
  }

  private *ofSound(record: KernelRecord, note: Note, joined?: string): Generator<Uint8Array, Remark> {
    const { job, block } = this;
    const { flags } = record;
    const redaction = flags & protocol.IS_REDACTED ? this.redaction : undefined;
    const remark: Remark & { warnings: TextWarning[] } = {
      warnings: [],
      joined: joined && (redaction?.maskIn(joined) ?? joined),
    };
    if (redaction?.fault) return { error: errorOfFault(redaction.fault, 0, job) };
    if (flags & protocol.HAS_INVALID_BYTES && !this.isJson)
      remark.warnings.push(invalidBytesWarning(block.bytes(record.start, record.end)));
    if (flags & protocol.ENDS_IN_MODE)
      remark.warnings.push(unclosedModeWarning(record.grammar.modeNames[record.detail]));
    if (flags & protocol.HAS_ODD_COLUMNS) remark.warnings.push(ODD_COLUMNS);
    remark.warnings.push(...this.notedWarnings(record, note));
    const { kernel } = block;
    const isMasked = flags & protocol.IS_MASKED && kernel.wordsOf(kernel.call.textMaskList()).length > 0;

    if (flags & protocol.HAS_TEXT && job.options.include.includes('tokens')) {
      const clear = block.bytes(record.textStart, record.textEnd);
      try {
        const { tokens, symbols, warnings } = yield* tokensOfRecord(record.grammar, clear, job.limits);
        const text = isMasked ? Buffer.from(kernel.contentsOf(kernel.call.maskedTextList())) : clear;
        remark.tokens = isMasked ? maskedTokens(tokens, text, kernel.call.movedOffset) : tokens;
        remark.symbols = isMasked ? undefined : symbols;
        remark.warnings.push(...warnings);
        if (this.isJson && flags & protocol.HAS_INVALID_BYTES) widenInvalidBytes(remark.tokens, text);
      } catch (error) {
        if (!(error instanceof MaxmunchError)) throw error;
        return { error };
      }
    }
    if (isMasked) remark.warnings = remark.warnings.map((warning) => ({ ...warning, example: undefined }));
    return remark;
  }

  private notedWarnings({ flags, frameStart, end }: KernelRecord, { warnings }: Note): TextWarning[] {
    const isDamaged = this.isJson && flags & protocol.HAS_INVALID_BYTES && !(flags & protocol.IS_UNREAD);
    return warnings ?? (isDamaged ? [invalidBytesWarning(this.block.bytes(frameStart, end))] : []);
  }
}
