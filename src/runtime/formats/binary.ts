// The decoder of the binary format. docs/http.md has the layout.
import { MaxmunchError } from '../../common/errors.js';
import { concatBytes, decodeUtf8, encodeUtf8 } from '../../common/utf8.js';
import {
  DOCUMENT_FRAME,
  ERROR_FRAME,
  FRAME_HEADER_BYTES,
  SUMMARY_FRAME,
  TOKENS_FRAME,
  TOKENS_HEADER_BYTES,
  TYPES_FRAME,
} from '../protocol.js';
import type { Summary } from '../summary.js';

export const MAGIC = encodeUtf8('MMT1');

/** Token i is of type `types[i]`, an index into the grammar's types, and spans `base + starts[i]` to `base + ends[i]`. */
export interface Batch {
  count: number;
  base: number;
  types: Uint16Array;
  starts: Uint32Array;
  ends: Uint32Array;
}

function numbersIn(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function alignedToWord(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

/** With `input=documents`, what follows the tokens of each. One that has an error has no tokens. */
export type DocumentEnd = { id: string | number } & (
  | { summary: Summary }
  | { error: { code: string; detail: string } }
);

export interface BinaryDecoder {
  /** Takes the next chunk, of any size. */
  write(chunk: Uint8Array): void;
  /** Throws if the answer was cut short. */
  end(): Summary;
}

/** Decodes `format=binary` as it arrives. An error that the server wrote in band is thrown. */
export function binaryDecoder(
  onBatch: (batch: Batch, types: readonly string[]) => void,
  onDocument?: (end: DocumentEnd) => void,
): BinaryDecoder {
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  let needed = MAGIC.length;
  let hasOpened = false;
  let types: string[] = [];
  let summary: Summary | undefined;

  const readFrame = (kind: number, payload: Uint8Array): void => {
    if (summary) throw invalidBinary('goes on after its summary');
    if (kind === TOKENS_FRAME) onBatch(readTokens(payload), types);
    else if (kind === TYPES_FRAME) types = JSON.parse(decodeUtf8(payload));
    else if (kind === DOCUMENT_FRAME) onDocument?.(JSON.parse(decodeUtf8(payload)));
    else if (kind === SUMMARY_FRAME) summary = JSON.parse(decodeUtf8(payload));
    else if (kind === ERROR_FRAME) {
      const { code, detail, ...details } = JSON.parse(decodeUtf8(payload));
      throw new MaxmunchError(code, detail, details);
    }
  };

  return {
    write(chunk) {
      heldBytes += chunk.length;
      if (heldBytes < needed) {
        held.push(Uint8Array.from(chunk));
        return;
      }
      let bytes = concatBytes([...held, chunk]);
      if (!hasOpened) {
        if (MAGIC.some((byte, i) => bytes[i] !== byte)) throw invalidBinary('does not start with MMT1');
        bytes = bytes.subarray(MAGIC.length);
        hasOpened = true;
      }
      for (;;) {
        needed = FRAME_HEADER_BYTES + (bytes.length < FRAME_HEADER_BYTES ? 0 : numbersIn(bytes).getUint32(4, true));
        if (bytes.length < needed) break;
        readFrame(numbersIn(bytes).getUint32(0, true), bytes.subarray(FRAME_HEADER_BYTES, needed));
        bytes = bytes.subarray(needed);
      }
      held = [bytes];
      heldBytes = bytes.length;
    },
    end() {
      if (!summary || heldBytes > 0) throw invalidBinary('is cut short');
      return summary;
    },
  };
}

function invalidBinary(fault: string): MaxmunchError {
  return new MaxmunchError('invalid-binary', `The binary token stream ${fault}.`);
}

function readTokens(payload: Uint8Array): Batch {
  const header = numbersIn(payload);
  const count = header.getUint32(8, true);
  const positionBytes = header.getUint16(12, true);
  const typeBytes = header.getUint16(14, true);
  const startsAt = TOKENS_HEADER_BYTES + alignedToWord(count * typeBytes);
  if (startsAt + 2 * count * positionBytes > payload.length) throw invalidBinary('has a frame that is too short');
  // Slicing copies, which aligns the column.
  const column = (at: number, width: number): ArrayLike<number> => {
    const bytes = payload.buffer.slice(payload.byteOffset + at, payload.byteOffset + at + count * width);
    return width === 1 ? new Uint8Array(bytes) : width === 2 ? new Uint16Array(bytes) : new Uint32Array(bytes);
  };
  return {
    count,
    base: Number(header.getBigUint64(0, true)),
    types: new Uint16Array(column(TOKENS_HEADER_BYTES, typeBytes)),
    starts: new Uint32Array(column(startsAt, positionBytes)),
    ends: new Uint32Array(column(startsAt + count * positionBytes, positionBytes)),
  };
}
