// Cuts one input into parts, has several of them worked on at once, and sees that they are written in order.
import { clientGone } from '../../common/errors.js';
import { type AnyChunks, after, END_OF_TURN } from '../../io/chunks.js';
import { awaitedTurn } from '../../io/turns.js';
import type { Lease } from '../memory.js';
import type { Waiter } from '../waiter.js';
import { type Hands, SMALL_PART_BYTES } from './hands.js';
import { append, memoryOf, noPages, recycle } from './pages.js';
import { Part, type PartSetting } from './part.js';

/** What a job runs with. */
export interface Means {
  hands: Hands;
  waiter: Waiter;
  lease: Lease;
  /** For tests: in place of the size that suits the job. */
  partBytes?: number;
}

/** What a kind of job brings. */
export interface Cutting<Note> {
  /** About how many bytes are written for each that is read. */
  expansion: number;
  /** Is called for each part as it is cut, and must write it. */
  complete(part: Part<Note>): Promise<void>;
  /** The memory that the job holds besides its parts. */
  heldBytes(): number;
  /** The next part must go through so many bytes of earlier ones again. */
  repeatedBytes?(): number;
}

const LARGEST_PART_BYTES = 2 * 1024 * 1024;
/** Larger parts pay only for a long input that has the threads to itself. Otherwise they cost memory and cache. */
const USUAL_PART_BYTES = 512 * 1024;
const OUTPUT_BYTES = 2 * 1024 * 1024;
/** While input trickles in, going through a long token again takes no more than this share of the time. */
const SHARE_OF_REPEATS = 1 / 20;

export class Spread<Note> {
  partBytes: number;
  private readonly setting: PartSetting;
  private open = noPages();
  private notes: Note[] = [];
  private noteBytes = 0;
  private addedBytes = 0;
  /** The oldest first. `written` rejects if the part, or one before it, has failed. */
  private readonly underWay: { part: Part<Note>; written: Promise<void> }[] = [];
  private failure?: { error: unknown };
  private lastMs = 0;
  /** While the input is waited for: ends that wait with an error. */
  private interrupt?: (error: unknown) => void;
  private cancelIdleStart?: () => void;

  constructor(
    private readonly means: Means,
    private readonly cutting: Cutting<Note>,
  ) {
    const { expansion, repeatedBytes = () => 0 } = cutting;
    this.partBytes = means.partBytes ?? Math.min(LARGEST_PART_BYTES, Math.ceil(OUTPUT_BYTES / expansion));
    this.setting = { hands: means.hands, lease: means.lease, expansion, repeatedBytes };
  }

  /** `take` is given each chunk, and nothing at the end; it calls `add`. What has come before a fault is still written. */
  async run(input: AnyChunks, take: (chunk?: Uint8Array) => Promise<void>): Promise<void> {
    const { waiter, lease } = this.means;
    const leave = (): void => this.fail(clientGone());
    waiter.once?.('close', leave);
    let isWhole = false;
    try {
      if (Symbol.asyncIterator in input) await this.read(input[Symbol.asyncIterator](), take);
      else for (const chunk of input) await take(chunk);
      await take();
      isWhole = true;
    } finally {
      if (!this.failure && (isWhole || this.notes.length > 0)) {
        await this.room();
        this.start(isWhole);
      }
      await this.underWay.at(-1)?.written.catch(() => {});
      waiter.off?.('close', leave);
      recycle(this.open.buffers);
      lease.note(this, 0);
      // biome-ignore lint/correctness/noUnsafeFinally: a part's fault comes before any of the input that follows it
      if (this.failure) throw this.failure.error;
    }
  }

  /** Adds bytes that must stay in one part. `noteBytes` is the memory of a note that is not small. */
  async add(pieces: Uint8Array[], note: Note, noteBytes = 0): Promise<void> {
    const largest = Math.max(USUAL_PART_BYTES, this.means.hands.busyJobs > 1 ? 0 : this.addedBytes / 8);
    // With parts as long as what they repeat, a long token still takes linear time.
    const size = Math.max(Math.min(this.partBytes, largest), this.setting.repeatedBytes());
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (this.open.length >= size || this.noteBytes >= OUTPUT_BYTES || (this.open.length > 0 && length > size)) {
      await this.room();
      this.start(false);
    }
    if (this.failure) throw this.failure.error;
    for (const piece of pieces) append(this.open, piece);
    this.notes.push(note);
    this.noteBytes += noteBytes;
    this.addedBytes += length;
  }

  private async read(chunks: AsyncIterator<Uint8Array>, take: (chunk: Uint8Array) => Promise<void>): Promise<void> {
    try {
      for (;;) {
        if (this.failure) throw this.failure.error;
        const { done, value } = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
          this.interrupt = reject;
          chunks.next().then(resolve, reject);
          this.startWhenIdle();
        }).finally(() => (this.interrupt = undefined));
        if (done) return;
        await take(value);
        const isSmall = this.open.length + this.cutting.heldBytes() <= SMALL_PART_BYTES;
        if (!isSmall) await this.means.lease.hold(this, this.heldBytes);
        await awaitedTurn();
      }
    } catch (error) {
      // A source closes only once it has given the chunk that it is waiting for, which may be never.
      chunks.return?.().catch(() => {});
      throw error;
    } finally {
      this.cancelIdleStart?.();
    }
  }

  private get heldBytes(): number {
    return memoryOf(this.open) + this.noteBytes + this.cutting.heldBytes();
  }

  private async room(): Promise<void> {
    while (this.underWay.length >= this.means.hands.partsPerJob) await this.underWay[0].written.catch(() => {});
  }

  /** An input that trickles in is answered as it comes. A fast one has more at hand by the end of this turn. */
  private startWhenIdle(): void {
    if (this.cancelIdleStart || !this.interrupt || this.underWay.length > 0 || this.notes.length === 0) return;
    const ring = (): void => {
      this.cancelIdleStart = undefined;
      if (this.interrupt && this.underWay.length === 0 && this.notes.length > 0) this.start(false);
    };
    const repeats = this.setting.repeatedBytes() > SMALL_PART_BYTES / 4;
    this.cancelIdleStart = (repeats ? after(this.lastMs / SHARE_OF_REPEATS) : END_OF_TURN)(ring);
  }

  private start(isLast: boolean): void {
    const { underWay, means } = this;
    if (means.waiter.destroyed) this.fail(clientGone());
    if (this.failure) return;
    const turn = underWay.at(-1)?.written;
    const part = new Part(this.setting, this.open, this.notes, isLast, turn);
    means.lease.note(part, memoryOf(part.input));
    means.lease.note(part.notes, this.noteBytes);
    [this.open, this.notes, this.noteBytes] = [noPages(), [], 0];
    means.lease.note(this, this.heldBytes);
    if (underWay.length === 0) means.hands.busyJobs++;
    const written = this.complete(part);
    written.catch(() => {});
    underWay.push({ part, written });
  }

  private async complete(part: Part<Note>): Promise<void> {
    const { underWay, means } = this;
    try {
      await this.cutting.complete(part);
    } catch (error) {
      await part.turn?.catch(() => {});
      this.fail(error);
    }
    await part.close(this.failure !== undefined);
    this.lastMs = part.ms;
    underWay.shift();
    if (underWay.length === 0) means.hands.busyJobs--;
    if (this.failure) throw this.failure.error;
    means.lease.note(this, this.heldBytes);
    this.startWhenIdle();
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    for (const { part } of this.underWay) part.stop();
    this.interrupt?.(error);
  }
}
