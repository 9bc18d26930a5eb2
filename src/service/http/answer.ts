import type { FastifyReply } from 'fastify';
import { clientGone } from '../../common/errors.js';
import type { Send } from '../../runtime/output.js';
import { problemFor } from './problems.js';
import { takeOver } from './raw.js';
import type { Upload } from './upload.js';

// The start of an answer is held back a little: most answers then go out whole, and most errors with their own status.
const HOLD_BYTES = 0x20000;
const HOLD_MS = 50;
/** A write that takes this long means that the client is not reading. */
const STALL_MS = 30;
const LINGER_MS = 5000;

export interface AnswerFormat {
  mediaType: string;
  /** Ends an answer that has begun and cannot be completed. */
  failure(problem: object): string | Uint8Array;
}

/** Sends what `produce` writes as a 200. If it fails after the answer has begun, says so in band and cuts the connection. */
export async function streamAnswer(
  reply: FastifyReply,
  format: AnswerFormat,
  upload: Upload | undefined,
  produce: (send: Send) => Promise<unknown>,
): Promise<void> {
  const answer = new Answer(reply, format.mediaType, upload);
  try {
    await produce(answer.send);
    answer.end();
  } catch (error) {
    if (!answer.stopHolding()) throw error;
    answer.cut(format.failure(problemFor(error, reply.request)));
  }
}

class Answer {
  /** Undefined once the answer has begun. As Latin-1, one character a byte, which Node joins to the headers for a single write. */
  private held?: string = '';
  private holdTimer?: NodeJS.Timeout;

  constructor(
    private readonly reply: FastifyReply,
    private readonly mediaType: string,
    private readonly upload?: Upload,
  ) {}

  readonly send: Send = (bytes) => {
    if (this.held === undefined || this.held.length + bytes.length > HOLD_BYTES) {
      this.begin();
      return this.write(bytes);
    }
    this.held += (Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).toString(
      'latin1',
    );
    if (this.upload && !this.reply.request.raw.complete) this.holdTimer ??= setTimeout(this.beginIfTrickling, HOLD_MS);
    return undefined;
  };

  /** A body that trickles in is answered as it comes. One that waits for us may yet get an error's own status. */
  private readonly beginIfTrickling = (): void => {
    if (this.upload?.isAwaited) this.begin();
    else this.holdTimer?.refresh();
  };

  /** Returns whether the answer has begun. */
  stopHolding(): boolean {
    clearTimeout(this.holdTimer);
    return this.held === undefined;
  }

  end(): void {
    const { held, reply } = this;
    if (this.stopHolding()) return void reply.raw.end();
    const response = takeOver(reply.type(this.mediaType).header('content-length', held?.length));
    // The whole answers of one turn go out together. Between scans, each write would pay for waking its reader.
    setImmediate(() => response.end(held, 'latin1'));
  }

  // The connection is closed without the last chunk, but gently: a reset could overtake the message.
  cut(message: string | Uint8Array): void {
    const { socket } = this.reply.request.raw;
    this.reply.raw.write(message, () => {
      socket.end();
      socket.setTimeout(LINGER_MS, () => socket.destroy());
    });
  }

  private begin(): void {
    const { held, reply } = this;
    if (held === undefined) return;
    this.stopHolding();
    this.held = undefined;
    takeOver(reply.type(this.mediaType));
    if (held.length > 0) reply.raw.write(held, 'latin1');
  }

  /** Writes without a copy, and so waits until the socket is done with the bytes. */
  private write(bytes: Uint8Array): Promise<void> {
    const { socket } = this.reply.request.raw;
    return new Promise((resolve, reject) => {
      const stall = setTimeout(() => this.upload?.readAhead(true), STALL_MS);
      const settle = (hasFailed: boolean): void => {
        clearTimeout(stall);
        socket.off('close', onClose);
        this.upload?.readAhead(false);
        if (hasFailed) reject(clientGone());
        else resolve();
      };
      const onClose = (): void => settle(true);
      if (socket.destroyed) return onClose();
      socket.on('close', onClose);
      this.reply.raw.write(bytes, (error) => settle(Boolean(error)));
    });
  }
}
