// Parses OTLP's JSON a little at a time. What is large stays in the body until it is asked for.
import { isUtf8 } from 'node:buffer';
import { awaitedTurn } from '../../io/turns.js';
import { camelCased, LargeList, LargeMessage, notOtlp, type Parsed } from './fields.js';
import { CLOSE_ARRAY, JsonOutline, MOST_LARGE_LEVELS, OPEN_OBJECT, type Place } from './json-outline.js';
import { FIELDS, SMALL_BYTES } from './messages.js';

/** JSON.parse would round these. Inside a string the name's quotes would be escaped, so this matches only members. */
const LONG_NUMBER = /("(?:int_?value|(?:observed_?)?time_?unix_?nano)"\s*:\s*)(-?[1-9]\d{15,20})(?=\s*[,}])/gi;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const KNOWN_NAMES = new Set(Object.values(FIELDS).flatMap(Object.keys));

export async function parseJson(body: Buffer): Promise<Parsed> {
  const hasMark = body.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK);
  const json = await JsonOutline.of(hasMark ? body.subarray(BYTE_ORDER_MARK.length) : body);
  if (json.isTooDeep) throw notOtlp('', `is nested more than ${MOST_LARGE_LEVELS} levels deep`);
  const isRepaired = !isUtf8(body);
  try {
    const start = json.skipSpace(0);
    const end = json.endOf(start);
    if (json.skipSpace(end) < json.bytes.length) throw new SyntaxError('More follows the value.');
    if (end - start <= SMALL_BYTES) return { request: parse(json.bytes.toString('utf8', start, end)), isRepaired };
    if (!json.isLarge(start)) throw new SyntaxError('It is not closed, or no object.');
    await check(json, start);
    return { request: largeAt(json, start), isRepaired };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The parser's message quotes the text.
    throw notOtlp('', 'is not valid JSON. For protobuf, send Content-Type: application/x-protobuf');
  }
}

function parse(text: string): unknown {
  return JSON.parse(text.replace(LONG_NUMBER, '$1"$2"'));
}

/** The inside of a large object or array: each large value by itself, and the others several at a time, as JSON. */
async function* portionsOf(json: JsonOutline, opening: number): AsyncGenerator<string | Place> {
  const { bytes } = json;
  const [opener, closer] = bytes[opening] === OPEN_OBJECT ? '{}' : '[]';
  let [from, to] = [0, 0];
  for (const place of json.placesIn(opening)) {
    const isLarge = place.end - place.valueStart > SMALL_BYTES && json.isLarge(place.valueStart);
    if (from > 0 && (isLarge || place.end - from > SMALL_BYTES)) {
      yield opener + bytes.toString('utf8', from, to) + closer;
      from = 0;
      await awaitedTurn();
    }
    if (isLarge) yield place;
    else from ||= place.start;
    to = place.end;
  }
  if (from > 0) yield opener + bytes.toString('utf8', from, to) + closer;
}

async function check(json: JsonOutline, opening: number): Promise<void> {
  for await (const portion of portionsOf(json, opening)) {
    if (typeof portion === 'string') JSON.parse(portion);
    else {
      if (portion.nameEnd > portion.start) nameOf(json, portion);
      await check(json, portion.valueStart);
    }
  }
}

function nameOf({ bytes }: JsonOutline, { start, nameEnd }: Place): string {
  return JSON.parse(bytes.toString('utf8', start, nameEnd));
}

function largeAt(json: JsonOutline, opening: number): LargeMessage | LargeList | [] {
  if (json.bytes[json.skipSpace(opening + 1)] === CLOSE_ARRAY) return [];
  if (json.bytes[opening] !== OPEN_OBJECT)
    return new LargeList(async function* () {
      for await (const portion of portionsOf(json, opening))
        yield typeof portion === 'string' ? (parse(portion) as unknown[]) : [largeAt(json, portion.valueStart)];
    });
  return new LargeMessage(async () => {
    const members: Record<string, unknown> = {};
    for await (const portion of portionsOf(json, opening)) {
      const some =
        typeof portion === 'string' ? parse(portion) : { [nameOf(json, portion)]: largeAt(json, portion.valueStart) };
      // There may be millions of unknown names, so one stands for them all.
      for (const [name, value] of Object.entries(camelCased(some as Record<string, unknown>)))
        members[KNOWN_NAMES.has(name) ? name : ''] = value;
    }
    return members;
  });
}
