import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { MaxmunchError, messageOf } from '../common/errors.js';
import { type Limits, limitError } from '../common/limits.js';

const MEMORY_BYTES = 0x40000;
const READ_BYTES = 0x10000;

/** The disk space that all spools of a process share. */
export class SpoolSpace {
  used = 0;

  constructor(
    readonly folder: string,
    readonly limits: Limits,
  ) {}
}

/** A queue of bytes: a little in memory, the rest in a temporary file. One writer and one reader may use it at once. */
export class Spool {
  private readonly inMemory: Uint8Array[] = [];
  private memoryBytes = 0;
  private file?: Promise<FileHandle>;
  private readPosition = 0;
  private writePosition = 0;
  private claimed = 0;
  private closed = false;

  constructor(private readonly space: SpoolSpace) {}

  /** Whether the next chunk would go to disk. */
  get wouldSpill(): boolean {
    return this.memoryBytes >= MEMORY_BYTES || this.readPosition < this.writePosition;
  }

  holdsMoreThan(bytes: number): boolean {
    return this.memoryBytes + this.writePosition - this.readPosition > bytes;
  }

  get isEmpty(): boolean {
    return this.inMemory.length === 0 && this.readPosition === this.writePosition;
  }

  async push(chunk: Uint8Array): Promise<void> {
    if (this.closed) return;
    if (!this.wouldSpill) {
      this.inMemory.push(chunk);
      this.memoryBytes += chunk.length;
      return;
    }
    if (this.readPosition === this.writePosition) this.readPosition = this.writePosition = 0;
    this.claim(this.writePosition + chunk.length);
    try {
      this.file ??= this.createFile();
      const file = await this.file;
      for (let done = 0; done < chunk.length; ) {
        done += (await file.write(chunk, done, chunk.length - done, this.writePosition + done)).bytesWritten;
      }
    } catch (error) {
      const message = `The input cannot be set aside in ${this.space.folder} (--spool-dir): ${messageOf(error)}`;
      throw new MaxmunchError('spool-unavailable', message);
    }
    this.writePosition += chunk.length;
  }

  /** The spool must not be empty. */
  async shift(): Promise<Uint8Array> {
    const chunk = this.inMemory.shift();
    if (chunk) {
      this.memoryBytes -= chunk.length;
      return chunk;
    }
    const buffer = Buffer.allocUnsafeSlow(Math.min(READ_BYTES, this.writePosition - this.readPosition));
    const { bytesRead = 0 } = (await (await this.file)?.read(buffer, 0, buffer.length, this.readPosition)) ?? {};
    if (bytesRead === 0) throw new Error('The spool file is shorter than what was written to it.');
    this.readPosition += bytesRead;
    return buffer.subarray(0, bytesRead);
  }

  async *drain(): AsyncGenerator<Uint8Array> {
    while (!this.isEmpty) yield await this.shift();
  }

  close(): void {
    this.closed = true;
    this.inMemory.length = 0;
    this.space.used -= this.claimed;
    this.claimed = 0;
    // A file that failed to open has been reported by `push`.
    this.file?.then((file) => file.close()).catch(() => {});
  }

  private claim(size: number): void {
    const { space } = this;
    if (size <= this.claimed) return;
    if (size > space.limits.spoolBytes)
      throw limitError('body-too-large', 'The input needs', space.limits, 'spoolBytes');
    if (space.used + size - this.claimed > space.limits.spoolBytes) {
      throw limitError('spool-full', 'The requests under way need', space.limits, 'spoolBytes');
    }
    space.used += size - this.claimed;
    this.claimed = size;
  }

  // Unlinked at once, the file is gone however the process ends.
  private async createFile(): Promise<FileHandle> {
    const path = join(this.space.folder, `maxmunch-${randomUUID()}.spool`);
    const file = await open(path, 'wx+', 0o600);
    await unlink(path);
    return file;
  }
}
