// Has the kernel read one document of `input=documents`.
import { MaxmunchError } from '../common/errors.js';
import { type Limits, limitError } from '../common/limits.js';
import { decodeUtf8 } from '../common/utf8.js';
import type { Kernel } from './kernel.js';
import { AFTER_MARK, type Position, START } from './position.js';
import { HAS_BAD_BYTES, HAS_BAD_ID, HAS_NO_TEXT, INVALID_JSON, TOO_MANY_VALUES } from './record-protocol.js';

export interface Document {
  /** As JSON. */
  id: string;
  error?: MaxmunchError;
  from: Position;
  /** In the kernel's memory, and good until it has been fed. */
  text: Uint8Array;
}

/** Arrow repeats it for each token. */
const LONGEST_ID = 1024;
const MARK = [0xef, 0xbb, 0xbf];
const FAULTS: Record<number, [code: string, message: string]> = {
  [INVALID_JSON]: ['invalid-json', 'The document is not valid JSON.'],
  [HAS_NO_TEXT]: ['invalid-request', 'A document must be a JSON string, or an object whose "text" is one.'],
  [HAS_BAD_ID]: ['invalid-request', `A document's "id" must be a string or a number, of at most ${LONGEST_ID} bytes.`],
  [HAS_BAD_BYTES]: ['invalid-encoding', 'The document is not valid UTF-8. If it is in another encoding, name that.'],
};

/** Without `json`, it was too long to hold. */
export function documentIn(kernel: Kernel, json: Uint8Array[] | undefined, index: number, limits: Limits): Document {
  const { call } = kernel;
  const bytes = json?.reduce((sum, { length }) => sum + length, 0) ?? Infinity;
  if (!json || bytes > limits.inlineBytes) {
    const error = limitError('body-too-large', 'The document has', limits, 'inlineBytes');
    return { id: String(index), error, from: START, text: START.pending };
  }
  const start = call.roomForDocument(bytes);
  let address = start;
  for (const slice of json) {
    kernel.views.bytes.set(slice, address);
    address += slice.length;
  }
  const found = call.readDocument(start, bytes, limits.recordValues);
  const id = kernel.contentsOf(call.documentId());
  const fault = id.length > LONGEST_ID ? HAS_BAD_ID : found;
  const text = kernel.contentsOf(call.documentText());
  const hasMark = MARK.every((byte, i) => text[i] === byte);
  return {
    id: id.length === 0 || fault === HAS_BAD_ID ? String(index) : decodeUtf8(id),
    error: fault === 0 ? undefined : errorOf(fault, limits),
    from: hasMark ? AFTER_MARK : START,
    text: hasMark ? text.subarray(MARK.length) : text,
  };
}

function errorOf(fault: number, limits: Limits): MaxmunchError {
  if (fault === TOO_MANY_VALUES) return limitError('body-too-large', 'The document has', limits, 'recordValues');
  return new MaxmunchError(...FAULTS[fault]);
}
