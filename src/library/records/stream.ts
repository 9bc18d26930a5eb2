import { Transform, type TransformCallback } from 'node:stream';
import { MaxmunchError } from '../../common/errors.js';
import type { RecordJob } from '../../logs/job.js';
import { IDLE_MS, redactNotice } from '../../logs/options.js';
import { RecordProcessor } from '../../logs/processor.js';
import type { Output } from '../../runtime/output.js';
import { ChunkEncoder } from '../chunk-encoder.js';
import { recordJobOf } from './job.js';
import type { RecordOptions } from './options.js';

/** A record goes out within the call that completes it, so there is nothing to flush before an exit. */
export class RecordStream extends Transform {
  private readonly job: RecordJob;
  private readonly processor: RecordProcessor;
  private readonly encoder = new ChunkEncoder();
  private idleTimer?: NodeJS.Timeout;

  constructor(grammar: unknown, options: RecordOptions) {
    // Node would encode each string by itself, and break a surrogate pair that two of them share.
    super({ decodeStrings: false });
    this.job = recordJobOf(grammar, options);
    this.processor = new RecordProcessor(this.job);
    const notice = redactNotice(this.job.options, this.job.input);
    if (notice) process.emitWarning(notice, 'MaxmunchWarning');
  }

  /** The bytes are the receiver's to keep. */
  protected deliver(bytes: Buffer): void {
    this.push(bytes);
  }

  override _transform(chunk: Buffer | string, encoding: BufferEncoding, done: TransformCallback): void {
    const failure = this.attempt(() => this.processor.write(this.bytesOf(chunk, encoding)));
    if (this.job.options.isLive && !this.destroyed) {
      this.idleTimer ??= setTimeout(() => this.onIdle(), IDLE_MS).unref();
      this.idleTimer.refresh();
    }
    done(failure);
  }

  override _flush(done: TransformCallback): void {
    clearTimeout(this.idleTimer);
    done(this.attempt(() => this.processor.write(this.encoder.end())) ?? this.attempt(() => this.processor.end()));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.idleTimer);
    this.processor.release();
    done(error);
  }

  private bytesOf(chunk: Buffer | string, encoding: BufferEncoding): Uint8Array {
    if (typeof chunk !== 'string') return this.encoder.write(chunk);
    if (!/^utf-?8$/i.test(encoding)) return this.encoder.write(Buffer.from(chunk, encoding));
    if (this.job.encoding === undefined || this.job.encoding === 'utf-8') return this.encoder.write(chunk);
    throw new MaxmunchError('invalid-encoding', '"encoding" is for bytes, but a string was written. Write Buffers.');
  }

  private onIdle(): void {
    // The writer is not silent, but held back by a slow reader.
    if (this.writableLength > 0) {
      this.idleTimer?.refresh();
      return;
    }
    const failure = this.attempt(() => this.processor.idle());
    if (failure) this.destroy(failure);
  }

  private attempt(work: () => Output): Error | undefined {
    try {
      // All is copied before any is delivered: a reader may destroy the stream, and its kernels go to another.
      const pieces = Array.from(work(), (bytes) => Buffer.from(bytes));
      for (const piece of pieces) if (piece.length > 0) this.deliver(piece);
      return undefined;
    } catch (error) {
      return error as Error;
    }
  }
}
