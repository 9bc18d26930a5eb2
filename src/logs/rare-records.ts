// Finishes a record that the kernel has read, scanned and masked, but that needs more than it can write: an error, a
// warning, tokens, a member with the target's name, joined records, or the copies of what `redact` has found.

import { MaxmunchError } from '../common/errors.js';
import { MASK } from '../common/kernel-border.js';
import type { Output } from '../runtime/output.js';
import * as protocol from '../runtime/record-protocol.js';
import { unclosedModeWarning } from '../runtime/scan.js';
import type { TextWarning } from '../runtime/summary.js';
import type { Token } from '../runtime/tokens.js';
import type { BlockKernel, EngineJob, KernelRecord } from './block-kernel.js';
import type { Block, Note } from './blocks.js';
import {
  AMBIGUOUS_TEXT,
  errorOfFault,
  invalidBytesWarning,
  mostTelling,
  noTextWarning,
  type RecordError,
  textNotFound,
  withInputHint,
} from './faults.js';
import type { RecordTotals } from './job.js';
import { spelled } from './json-text.js';
import { Copies, type Mask } from './masking/copies.js';
import { readsJson } from './options.js';
import { maskedTokens, tokensOfRecord, widenInvalidBytes } from './record-tokens.js';
import { LINE_SURROUND, type Surround, Surrounds } from './surrounds.js';

/** What goes into `lex` besides the kernel's members. */
interface Extras {
  tokens?: Token[];
  warnings?: TextWarning[];
  symbols?: string[];
  error?: RecordError;
}

export class RareRecords {
  private readonly surrounds: Surrounds;
  private joinedError?: RecordError;

  constructor(
    private readonly job: EngineJob,
    private readonly host: BlockKernel,
    private readonly totals: RecordTotals,
  ) {
    this.surrounds = new Surrounds(job, host);
  }

  /** Writes the kernel's current record. Yields only pauses. */
  *write({ notes, isInArray }: Block): Output {
    const { host, totals } = this;
    const { record } = host;
    if (record.flags & protocol.IS_JOINED) return this.keepJoined(record);
    const note = notes?.get(record.index) ?? {};

    if (isInArray) host.write(',\n');
    let extras: Extras = { error: note.error ?? this.errorOf(record) ?? this.joinedError };
    try {
      if (!extras.error) extras = yield* this.writeSound(record, note);
    } catch (error) {
      if (!(error instanceof MaxmunchError)) throw error;
      extras = { error };
    }
    if (extras.error) this.writeFaulty(record, note, extras.error);
    if (!isInArray) host.write('\n');

    this.surrounds.forgetJoined();
    this.joinedError = undefined;
    totals.records++;
    if (extras.error) totals.errors++;
    totals.firstError ??= extras.error?.message;
    if (!extras.warnings?.length) return;
    totals.warnings++;
    totals.firstWarning ??= mostTelling(extras.warnings);
  }

  private get isJson(): boolean {
    return readsJson(this.job.options, this.job.input);
  }

  private keepJoined(record: KernelRecord): void {
    if (record.fault !== 0) {
      this.joinedError = errorOfFault(record.fault, record.detail, this.job);
      return;
    }
    this.surrounds.keepJoined(record);
    this.host.kernel.call.tallyRecordMasks();
  }

  private errorOf({ fault, detail, flags, start, end }: KernelRecord): RecordError | undefined {
    const { masking } = this.job.options;
    if (fault !== 0) {
      const error = errorOfFault(fault, detail, this.job);
      const { bytes } = this.host.kernel.views;
      return this.job.input === 'ndjson' ? withInputHint(error, bytes.subarray(start, end)) : error;
    }
    if (!(flags & protocol.HAS_TEXT) && !masking?.masks) return textNotFound(this.job);
    return flags & protocol.HAS_AMBIGUOUS_TEXT && masking?.redacts ? AMBIGUOUS_TEXT : undefined;
  }

  // Nothing is written until all that can fail is done.
  private *writeSound(record: KernelRecord, note: Note): Generator<Uint8Array, Extras> {
    const { host, job } = this;
    const { call } = host.kernel;
    const { include } = job.options;
    const hasText = (record.flags & protocol.HAS_TEXT) !== 0;
    const warnings = this.warningsOf(record, note);
    const extras: Extras = { tokens: undefined, warnings };
    const clear = host.bytes(record.textStart, record.textEnd);
    if (hasText && include.includes('tokens')) {
      const found = yield* tokensOfRecord(job.grammar, clear, job.limits);
      Object.assign(extras, { tokens: found.tokens, symbols: found.symbols });
      warnings.push(...found.warnings);
    }

    const copies = record.flags & protocol.IS_REDACTED ? this.addCopies(clear) : undefined;
    if (!call.maskRecordText()) return { error: this.errorOf(host.record) };
    let text = clear;
    if (record.flags & protocol.IS_MASKED && host.kernel.wordsOf(call.textMaskList()).length > 0) {
      text = Buffer.from(host.kernel.contentsOf(call.maskedTextList()));
      extras.tokens &&= maskedTokens(extras.tokens, text, call.movedOffset);
      extras.symbols = undefined;
      extras.warnings = warnings.map((warning) => ({ ...warning, example: undefined }));
    }
    if (extras.tokens && this.isJson && record.flags & protocol.HAS_INVALID_BYTES)
      widenInvalidBytes(extras.tokens, text);

    const surround = this.isJson ? this.surrounds.of(record, copies) : this.surrounds.ofLine(record);
    this.writeWith(surround, call.writeText, hasText && include.length > 0, extras);
    call.tallyRecordMasks();
    return extras;
  }

  private warningsOf(record: KernelRecord, { warnings: noted }: Note): TextWarning[] {
    const { job } = this;
    const { flags } = record;
    const warnings: TextWarning[] = [];
    if (flags & protocol.HAS_INVALID_BYTES && !this.isJson)
      warnings.push(invalidBytesWarning(this.host.bytes(record.start, record.end)));
    if (flags & protocol.ENDS_IN_MODE) warnings.push(unclosedModeWarning(job.grammar.modeNames[record.detail]));
    if (!(flags & protocol.HAS_TEXT) && job.options.include.length > 0) warnings.push(noTextWarning(job));
    return warnings.concat(noted ?? this.jsonWarningsOf(record));
  }

  private jsonWarningsOf({ flags, frameStart, end }: KernelRecord): TextWarning[] {
    const isDamaged = this.isJson && flags & protocol.HAS_INVALID_BYTES && !(flags & protocol.IS_UNREAD);
    return isDamaged ? [invalidBytesWarning(this.host.bytes(frameStart, end))] : [];
  }

  /** Adds the copies in the text to the kernel's masks. Those in other members are masked later. */
  private addCopies(clear: Buffer): Copies {
    const { kernel } = this.host;
    const labels = this.job.options.masking?.labels ?? [];
    const words = kernel.wordsOf(kernel.call.textMaskList());
    const masks: (Mask & { rank: number })[] = [];
    for (let at = 0; at < words.length; at += MASK.words) {
      if (!(words[at + MASK.flags] & protocol.BY_REDACT)) continue;
      const [start, end] = [words[at + MASK.start], words[at + MASK.end]];
      masks.push({ type: labels[words[at + MASK.label]], start, end, rank: words[at + MASK.rank] });
    }
    const copies = new Copies(
      clear,
      masks.sort((a, b) => a.rank - b.rank),
    );
    for (const { type, start, end } of copies.inText()) kernel.call.addCopy(start, end, labels.indexOf(type));
    return copies;
  }

  private rawJson({ start, end }: KernelRecord): string {
    const { buffer } = this.host.kernel.views.bytes;
    return Buffer.from(buffer, start, end - start)
      .toString()
      .trim();
  }

  /** Masking fails closed. Without it the record goes on as it came, or if it is no object, as the text of one. */
  private writeFaulty(record: KernelRecord, note: Note, { code, message }: RecordError): void {
    const { host } = this;
    const { masking } = this.job.options;
    if (masking) {
      const withheld = `${message} Its content is withheld, since it could not be ${masking.masks ? 'masked' : 'redacted'}.`;
      host.write(`{${host.lexOpening}"error":${JSON.stringify({ code, message: withheld })}}}`);
      return;
    }
    const extras = { error: { code, message }, warnings: note.warnings ?? this.jsonWarningsOf(record) };
    const raw = this.isJson && !(record.flags & protocol.IS_UNREAD) ? this.rawJson(record) : undefined;
    if (raw === undefined || !(record.flags & protocol.IS_OBJECT)) {
      const writeRaw = raw === undefined ? host.kernel.call.writeRaw : () => host.write(spelled(raw).slice(1, -1));
      this.writeWith(this.isJson ? LINE_SURROUND : this.surrounds.ofLine(record), writeRaw, false, extras);
      return;
    }
    this.writeWith(this.surrounds.ofUnmasked(raw, record), () => {}, false, extras);
  }

  private writeWith(
    { before, after, rawExtras }: Surround,
    writeText: () => void,
    isScanned: boolean,
    extras: Extras,
  ): void {
    const { host } = this;
    if (after === undefined) {
      host.write(`${before}${/^\{\s*$/.test(before) ? '' : ','}${host.lexOpening}`);
    } else {
      host.write(before);
      writeText();
      host.write(`${after},${host.lexOpening}`);
    }
    const hasKernelMembers = isScanned && this.job.options.include.some((name) => name !== 'tokens');
    if (isScanned) {
      const { call } = host.kernel;
      call.writeLexMembers();
      extras.warnings?.push(...host.warningsIn(call.recordWarnings()));
    }
    const warnings = extras.warnings?.length ? extras.warnings : undefined;
    const hasExtras = warnings || extras.tokens || extras.error;
    const members = (hasExtras ? `,${JSON.stringify({ ...extras, warnings }).slice(1, -1)}` : '') + rawExtras;
    host.write(`${hasKernelMembers ? members : members.slice(1)}}}`);
  }
}
