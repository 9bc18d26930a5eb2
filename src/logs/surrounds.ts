// Edits the JSON around the text of a record that the host finishes.
import { MaxmunchError } from '../common/errors.js';
import { decodeUtf8 } from '../common/utf8.js';
import { ByteList } from '../io/byte-list.js';
import * as protocol from '../runtime/record-protocol.js';
import type { BlockKernel, EngineJob, KernelRecord } from './block-kernel.js';
import { errorOfFault } from './faults.js';
import { membersNamed, onOneLine, withDistinctNames, withoutMembers } from './json-text.js';
import type { Copies } from './masking/copies.js';
import { LINE_MEMBER } from './options.js';

/** The JSON around a record's text, up to the record's closing brace; and members of `lex` that are JSON already. */
export interface Surround {
  before: string;
  /** Undefined where the text stays in `before`. */
  after?: string;
  rawExtras: string;
}

export const LINE_SURROUND: Surround = { before: `{"${LINE_MEMBER}":"`, after: '"', rawExtras: '' };
/** Holds the place of the text's member while the rest is edited. No JSON has a raw NUL. */
const TEXT_MEMBER = '"\0":0';

/** Each record that it is given must be the kernel's current one. */
export class Surrounds {
  /** The rest of the records that are joined to the next one with a text. They come before it. Each has a comma before it. */
  private readonly joined = new ByteList();

  constructor(
    private readonly job: EngineJob,
    private readonly host: BlockKernel,
  ) {}

  keepJoined(record: KernelRecord): void {
    const json = this.edited(this.maskedJson(record.start, record.end), record);
    this.joined.write(`,${this.hidesPrevious(record) ? this.withoutTarget(json).json : json}`);
  }

  forgetJoined(): void {
    if (this.joined.length > 0) this.joined.take();
  }

  /** A line that was unwrapped has the runtime's members before its text. */
  ofLine({ frameStart, start }: KernelRecord): Surround {
    if (start === frameStart) return LINE_SURROUND;
    return { ...LINE_SURROUND, before: `{${this.host.bytes(frameStart, start)}${LINE_SURROUND.before.slice(1)}` };
  }

  ofUnmasked(raw: string, record: KernelRecord): Surround {
    const { json, rawExtras } = this.withExtrasMoved(onOneLine(raw), record, (same) => same);
    return { before: json.slice(0, -1), rawExtras };
  }

  of(record: KernelRecord, copies?: Copies): Surround {
    const { call } = this.host.kernel;
    // `redact` spells the text anew, with its copies masked.
    const respells = copies !== undefined && !(this.host.record.flags & protocol.HAS_HIDDEN_TEXT);
    const whole = respells
      ? this.maskedJson(record.start, call.textMemberStart()) +
        TEXT_MEMBER +
        this.maskedJson(call.textMemberEnd(), record.end)
      : this.maskedJson(record.start, record.end);
    const mask = this.copyMasker(copies);
    const { json, rawExtras } = this.withExtrasMoved(this.edited(whole, record), record, mask);
    if (!respells) return { before: mask(json.slice(0, -1)), rawExtras };
    // The text's own name is left alone, so that it can still be found.
    const name = onOneLine(this.maskedJson(call.textMemberStart(), call.textValueStart() + 1));
    const [before, after] = json.slice(0, -1).split(TEXT_MEMBER);
    return { before: mask(before) + name, after: `"${mask(after)}`, rawExtras };
  }

  private copyMasker(copies?: Copies): (json: string) => string {
    let growth = 0;
    const onGrowth = (characters: number): void => {
      growth += characters;
      if (growth <= this.job.limits.recordBytes) return;
      const { code, message } = errorOfFault(protocol.MASKED_TOO_LONG, 0, this.job);
      throw new MaxmunchError(code, message);
    };
    return (json) => copies?.maskIn(json, onGrowth) ?? json;
  }

  private edited(json: string, { flags }: KernelRecord): string {
    const line = flags & protocol.HAS_LINE_ENDS ? onOneLine(json) : json;
    return flags & protocol.HAS_MASKED_NAME ? withDistinctNames(line) : line;
  }

  private withExtrasMoved(
    whole: string,
    record: KernelRecord,
    mask: (json: string) => string,
  ): { json: string; rawExtras: string } {
    const { json, previous } = this.withoutTarget(whole);
    let rawExtras = previous === undefined || this.hidesPrevious(record) ? '' : `,"previous":${previous}`;
    if (this.joined.length > 0) rawExtras += `,"joined":${mask(`[${this.joined.bytes.subarray(1)}]`)}`;
    return { json, rawExtras };
  }

  /** What a record had under the target's name may hold pieces of what is masked now, which no search would know. */
  private hidesPrevious({ flags }: KernelRecord): boolean {
    return this.job.options.masking?.redacts || (flags & protocol.IS_MASKED) !== 0;
  }

  private withoutTarget(json: string): { json: string; previous?: string } {
    const members = membersNamed(json, this.job.options.target);
    const last = members.at(-1);
    return last ? { json: withoutMembers(json, members), previous: json.slice(last.valueStart, last.end) } : { json };
  }

  private maskedJson(from: number, to: number): string {
    const { kernel } = this.host;
    return decodeUtf8(kernel.contentsOf(kernel.call.maskRecordJson(from, to)));
  }
}
