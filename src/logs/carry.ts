// What masking must remember where a text is cut: a secret may run through the cut.
import { createHash } from 'node:crypto';

/** Enough for the longest key, and its name. */
const LEAD_CHARACTERS = 32 * 1024;
const MOST_CHARACTERS = 8 * 1024 * 1024;
const CHARACTERS_PER_ENTRY = 64;
/** A container's last line has no rest. */
const KEPT_MS = 3_600_000;
const FORGOTTEN_BITS = 1 << 23;

/** Lines are joined only if this is the same: their stream, or with `source` a text made of both. */
export type SourceKey = number | string;

/** The end of what has come of a split line. It is null if there was no room to keep it. */
export type Lead = string | null;

/** One input's view of what came before it. A pipeline has one that lasts, and each batch works on a draft of that. */
export class Carry {
  /** The engine's, at the start of the input and at its end. */
  firstCutSecret = 0;
  cutSecret = 0;
  /** The oldest first. An entry without a lead hides that of `earlier`. */
  private readonly leads = new Map<SourceKey, { lead?: Lead; time: number }>();
  private characters = 0;
  /** A bit for the hash of each source whose lead has been given up. */
  private forgotten?: Uint8Array;

  constructor(private readonly earlier?: Carry) {
    this.firstCutSecret = earlier?.cutSecret ?? 0;
  }

  /** Undefined unless the source is in the middle of a line. */
  leadOf(source: SourceKey): Lead | undefined {
    const entry = this.leads.size > 0 ? this.leads.get(source) : undefined;
    if (entry) return entry.time > performance.now() - KEPT_MS ? entry.lead : undefined;
    if (!this.forgotten) return this.earlier?.leadOf(source);
    const bit = bitOf(source);
    return this.forgotten[bit >> 3] & (1 << (bit & 7)) ? null : this.earlier?.leadOf(source);
  }

  /** Without a lead, the source's line has ended. */
  setLead(source: SourceKey, whole?: Lead): void {
    const lead = typeof whole === 'string' ? Buffer.from(whole.slice(-LEAD_CHARACTERS)).toString() : whole;
    this.remove(source);
    if (lead === undefined && this.leadOf(source) === undefined) return;
    const time = performance.now();
    this.leads.set(source, { lead, time });
    this.characters += sizeOf(source, lead);
    for (const [oldest, entry] of this.leads) {
      const isStale = entry.time <= time - KEPT_MS;
      if (!isStale && this.characters <= MOST_CHARACTERS) break;
      this.remove(oldest);
      if (isStale || entry.lead === undefined) continue;
      const bit = bitOf(oldest);
      this.forgotten ??= new Uint8Array(FORGOTTEN_BITS / 8);
      this.forgotten[bit >> 3] |= 1 << (bit & 7);
    }
  }

  /** A batch may be scanned more than once. */
  restart(): void {
    this.leads.clear();
    this.characters = 0;
    this.forgotten = undefined;
  }

  /** Only for a batch that is done with: one that is sent again must find what it found at first. */
  commit(): void {
    const { earlier, forgotten } = this;
    if (!earlier) return;
    if (this.cutSecret !== this.firstCutSecret) earlier.cutSecret = this.cutSecret;
    if (forgotten) earlier.forgotten = forgotten.map((bits, at) => bits | (earlier.forgotten?.[at] ?? 0));
    for (const [source, { lead }] of this.leads) earlier.setLead(source, lead);
  }

  private remove(source: SourceKey): void {
    const entry = this.leads.get(source);
    if (entry) this.characters -= sizeOf(source, entry.lead);
    this.leads.delete(source);
  }
}

function sizeOf(source: SourceKey, lead?: Lead): number {
  return CHARACTERS_PER_ENTRY + String(source).length + (lead?.length ?? 0);
}

function bitOf(source: SourceKey): number {
  return createHash('sha1').update(String(source)).digest().readUInt32LE() % FORGOTTEN_BITS;
}
