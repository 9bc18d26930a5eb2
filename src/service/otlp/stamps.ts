// Takes records through the engine without their times and IDs, and puts them back after it. A span ID of 16 digits may
// well pass for a card. The engine writes one line for each that it reads, in order, so counting lines matches them up.
import { ByteList } from '../../io/byte-list.js';
import { CHUNK_BYTES, type Chunks } from '../../io/chunks.js';
import { LF } from '../../logs/framing.js';
import type { Send } from '../../runtime/output.js';
import type { OtlpRecord } from './read-request.js';

export class Stamps {
  /** Of the records that are in the engine, a chunk at a time. Each line is what replaces a record's opening brace. */
  private readonly waiting: Buffer[] = [];
  private next = 0;

  async *unstampedLines(records: AsyncIterable<OtlpRecord>): Chunks {
    let [stamps, lines] = ['', ''];
    const chunk = (): Buffer => {
      if (stamps) this.waiting.push(Buffer.from(stamps));
      const bytes = Buffer.from(lines);
      stamps = lines = '';
      return bytes;
    };
    for await (const { stamp, members } of records) {
      stamps += stamp ? `{${stamp},\n` : '{\n';
      lines += '{';
      for (const [index, json] of members.entries()) {
        if (index > 0) lines += ',';
        if (typeof json === 'string') lines += json;
        else {
          yield chunk();
          yield* json;
        }
      }
      lines += '}\n';
      if (stamps.length + lines.length >= CHUNK_BYTES) yield chunk();
    }
    if (lines) yield chunk();
  }

  /** Gives the engine's lines their stamps on the way to `send`. Each is an object with at least the target in it. */
  stamping(send: Send): Send {
    let isAtLineStart = true;
    return async (bytes) => {
      const stamped = new ByteList();
      for (let start = 0; start < bytes.length; ) {
        if (isAtLineStart) {
          this.addNext(stamped);
          start++;
        }
        const lineEnd = bytes.indexOf(LF, start);
        isAtLineStart = lineEnd >= 0;
        const end = isAtLineStart ? lineEnd + 1 : bytes.length;
        stamped.append(bytes, start, end);
        start = end;
        if (stamped.length < CHUNK_BYTES && start < bytes.length) continue;
        await send(stamped.bytes);
        stamped.length = 0;
      }
    };
  }

  private addNext(line: ByteList): void {
    const [stamps] = this.waiting;
    if (!stamps) throw new Error('The engine has written more records than it was given.');
    const end = stamps.indexOf(LF, this.next);
    line.append(stamps, this.next, end);
    this.next = (end + 1) % stamps.length;
    if (this.next === 0) this.waiting.shift();
  }
}
