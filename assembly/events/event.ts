import { QUOTE } from '../bytes';
import { hash64, putHex } from '../records/hash';
import { LogRecord } from '../records/record';
import { isPlain } from '../records/shown-text';
import { putAscii, putByte, putBytes, putLongText } from '../write/output';
import { buildEvent, eventRoom } from './build';
import { Counted, countByShape, hasShape, ID_DIGITS, texts } from './count';
import { messageOf } from './message';

/** The members `event` and `eventId`, with a comma between them. An event that needs no escapes is built in its place. */
export function putEvent(start: i32, record: LogRecord): i32 {
  let out = inline.always(putAscii(start, '"event":"'));
  const message = messageOf(record);
  if (hasShape(record, message)) return putCounted(out, countByShape(record, message));
  const first = isPlain ? out : eventRoom();
  const end = buildEvent(first, record, message);
  const id = hash64(first, end - first);
  out = isPlain ? end : putLongText(out, first, end);
  return putByte(putHex(inline.always(putAscii(out, '","eventId":"')), id), QUOTE);
}

function putCounted(start: i32, counted: Counted): i32 {
  const event = texts.start + counted.eventStart;
  const out = putAscii(putLongText(start, event, texts.start + counted.exampleStart), '","eventId":"');
  return putByte(putBytes(out, event - ID_DIGITS, ID_DIGITS), QUOTE);
}
