// The part of OTLP that carries logs, as plain objects. 64-bit integers are decimal text.

export type AnyValue = {
  stringValue?: string;
  boolValue?: boolean;
  intValue?: string;
  doubleValue?: number;
  arrayValue?: { values: AnyValue[] };
  kvlistValue?: { values: KeyValue[] };
  bytesValue?: Uint8Array;
};

export interface KeyValue {
  key: string;
  value: AnyValue;
}

export type OtlpFormat = 'json' | 'protobuf';

export const MEDIA_TYPES = { json: 'application/json', protobuf: 'application/x-protobuf' };
export const ID_BYTES = { traceId: 16, spanId: 8 };
/** A map takes three levels of messages, and protobuf readers stop at a hundred. */
export const MOST_LEVELS = 30;

/** The one member of an object that stands for a value which JSON lacks, as in {"$double": "NaN"}. */
export const TAG = /^\$(utf8|base64|double)$/;
/** A real map with such a name as its only key is written with one more "$". */
export const TAG_OR_ESCAPED = /^\$+(utf8|base64|double)$/;

export function isHexId(text: string, name: keyof typeof ID_BYTES): boolean {
  return text.length === 2 * ID_BYTES[name] && /^[\da-f]+$/i.test(text);
}

export function isBase64(text: string): boolean {
  return /^[\w+/-]*={0,2}$/.test(text);
}
