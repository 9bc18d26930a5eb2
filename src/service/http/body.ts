import type { FastifyRequest } from 'fastify';
import { MaxmunchError } from '../../common/errors.js';
import { limitError } from '../../common/limits.js';
import { type AnyChunks, bounded, type Chunks, chunksOf, readAll } from '../../io/chunks.js';
import { type Label, parseLabel } from '../../io/content-type.js';
import { checkEncoding, type DocumentOptions, decodeDocument } from '../../io/decode.js';
import { codingOf, decompress, mayBeCompressed } from '../../io/decompress.js';
import { SMALL_PART_BYTES } from '../jobs/hands.js';
import { readJsonRequest } from '../json-request.js';
import type { App, Services } from './services.js';
import { Upload } from './upload.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The Content-Type as it was sent. */
    label: string | undefined;
  }
}

export interface TextBody extends Label {
  /** Decompressed, but not yet decoded. */
  chunks: AnyChunks;
  /** Absent for a text that has arrived in full. */
  upload?: Upload;
  /** It has come as a JSON string that opens with U+FEFF. */
  startsWithMark?: boolean;
}

/** Leaves every body to its route. Fastify never sees a Content-Type, since it refuses those that are malformed. */
export function passBodiesThrough(app: App): void {
  app.decorateRequest('label', undefined);
  app.addHook('onRequest', (request, _reply, done) => {
    request.label = request.raw.headers['content-type'];
    request.raw.headers['content-type'] = undefined;
    done();
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
}

/** Runs `use` on the request's body, and frees what is left of it afterwards. */
export async function withBody<T>(
  request: FastifyRequest,
  { limits, spoolSpace }: Services,
  options: { limit: 'bodyBytes' | 'grammarBytes' | 'inlineBytes'; encoding?: string },
  use: (body: TextBody) => Promise<T>,
): Promise<T> {
  const { mediaType, encoding: charset } = parseLabel(request.label);
  if (mediaType === 'multipart/form-data') {
    const message =
      'A multipart form wraps the file in other text. Send the file itself as the body: curl --data-binary @FILE, not curl -F.';
    throw new MaxmunchError('unsupported-media-type', message);
  }
  const declared = options.encoding ?? charset;
  const encoding = declared === undefined ? undefined : checkEncoding(declared);
  const coding = codingOf(request.headers['content-encoding']);
  if (!coding && Number(request.headers['content-length']) > limits[options.limit]) {
    throw limitError('body-too-large', 'The input has', limits, options.limit);
  }
  const { raw } = request;
  // A small body has usually come in one piece with its headers.
  if (!coding && raw.readableLength > 0 && raw.readableLength === Number(raw.headers['content-length'])) {
    const whole: Buffer = raw.read();
    raw.resume();
    const chunks = mayBeCompressed(whole)
      ? bounded(decompress(chunksOf(whole), coding), limits, options.limit)
      : [whole];
    return use({ chunks, mediaType, encoding });
  }
  const upload = new Upload(request.raw, spoolSpace);
  try {
    return await use({
      chunks: bounded(decompress(upload, coding), limits, options.limit),
      upload,
      mediaType,
      encoding,
    });
  } finally {
    upload.close();
  }
}

/** As bytes, joined, as a string, parsed, and as bytes again. */
const MEMORY_PER_DOCUMENT_BYTE = 6;

/** Reads a body that is held whole until it has been answered, and that takes so many times its size by then. */
export function readWhole({ lease, headers }: FastifyRequest, chunks: AnyChunks, factor: number): Promise<Buffer> {
  const held = async function* (): Chunks {
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      // All at once where the size is known, or many halves of bodies could fill the budget.
      const size = Math.max(bytes, Number(headers['content-length']) || 0);
      if (size > SMALL_PART_BYTES) await lease.hold(chunks, factor * size);
      yield chunk;
    }
  };
  return readAll(held());
}

export function readDocument(
  request: FastifyRequest,
  services: Services,
  options: DocumentOptions & { limit: 'grammarBytes' | 'inlineBytes' },
): Promise<string> {
  return withBody(request, services, options, async ({ chunks, encoding }) =>
    decodeDocument(await readWhole(request, chunks, MEMORY_PER_DOCUMENT_BYTE), 'The body', { ...options, encoding }),
  );
}

/** Parsing more than this could hold up the event loop. */
const LARGE_JSON_LENGTH = 256 * 1024;

export async function readJsonBody<const Name extends string>(
  request: FastifyRequest,
  services: Services,
  names: readonly Name[],
  encoding?: string,
): Promise<Record<Name, string>> {
  const text = await readDocument(request, services, { limit: 'inlineBytes', encoding });
  return text.length < LARGE_JSON_LENGTH
    ? readJsonRequest(text, names)
    : services.compiler.run(request.socket, 'readRequest', text, names);
}
