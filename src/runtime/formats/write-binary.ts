// The frames of the binary format that are not the kernel's to write. binary.ts reads them.
import { concatBytes, encodeUtf8 } from '../../common/utf8.js';
import * as protocol from '../protocol.js';
import { MAGIC } from './binary.js';
import { documentJson, type OutputFormat } from './format.js';

export const BINARY: OutputFormat = {
  mediaType: 'application/octet-stream',
  hasFields: false,
  expansion: 1.5,
  envelope: ({ types }) => ({
    opening: concatBytes([MAGIC, jsonFrame(protocol.TYPES_FRAME, types)]),
    closing: (summary) => jsonFrame(protocol.SUMMARY_FRAME, summary),
    failure: (problem) => jsonFrame(protocol.ERROR_FRAME, problem),
  }),
  writer: (scan, buffer) => ({
    *batch() {
      const types = scan.typeColumn().byteOffset;
      while (scan.kernel.call.writeBinary(types) === protocol.OUTPUT_FULL) yield* buffer.flush();
    },
    openDocument: () => [],
    closeDocument: (id, summary) => buffer.append(frameOf(protocol.DOCUMENT_FRAME, documentJson(id, { summary }))),
    failDocument: (id, error) => buffer.append(frameOf(protocol.DOCUMENT_FRAME, documentJson(id, { error }))),
  }),
};

function jsonFrame(kind: number, value: unknown): Uint8Array {
  return frameOf(kind, JSON.stringify(value));
}

function frameOf(kind: number, text: string): Uint8Array {
  const json = encodeUtf8(text);
  const payloadBytes = Math.ceil(json.length / 4) * 4;
  const frame = new Uint8Array(protocol.FRAME_HEADER_BYTES + payloadBytes).fill(0x20);
  new Uint32Array(frame.buffer, 0, 2).set([kind, payloadBytes]);
  frame.set(json, protocol.FRAME_HEADER_BYTES);
  return frame;
}
