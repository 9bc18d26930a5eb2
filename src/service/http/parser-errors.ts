// Answers what Node refuses before there is a request for Fastify to route, as problem details too.
import { type IncomingMessage, maxHeaderSize, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf } from '../../common/errors.js';
import { PROBLEM_TYPE } from './problems.js';
import type { App } from './services.js';

/** To close on a client that is still sending would reset the connection, and the reset could overtake the answer. */
const LINGER_MS = 2000;

interface Refusal {
  status: number;
  code: string;
  detail: string;
}

/** For Fastify's options. Node's own answer to a missing Host has no body, so `refuseBadHeads` gives it instead. */
export const PARSER_OPTIONS = { clientErrorHandler: answerParserError, http: { requireHostHeader: false } };

function refusalFor(error: Error): Refusal {
  switch (codeOf(error)) {
    case 'HPE_HEADER_OVERFLOW': {
      const detail = `The URL and the headers have more than ${maxHeaderSize.toLocaleString('en-US')} bytes (Node's --max-http-header-size).`;
      return { status: 431, code: 'headers-too-large', detail };
    }
    case 'HPE_CHUNK_EXTENSIONS_OVERFLOW':
      return { status: 413, code: 'body-too-large', detail: 'The extensions of a chunk of the body are too long.' };
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return { status: 408, code: 'client-stalled', detail: 'The headers of the request did not arrive in time.' };
    default:
      return { status: 400, code: 'invalid-request', detail: `The request is not valid HTTP/1.1. ${error.message}.` };
  }
}

function bodyOf(refusal: Refusal): string {
  return `${JSON.stringify({ type: 'about:blank', title: STATUS_CODES[refusal.status], ...refusal })}\n`;
}

const answered = new WeakSet<Socket>();

/** Node keeps the answer that is under way in `_httpMessage`. */
function answerParserError(error: Error, socket: Socket & { _httpMessage?: ServerResponse | null }): void {
  // The parser reports its error again for each further chunk.
  if (answered.has(socket)) return;
  // Bytes in the middle of another answer would be read as a part of it.
  if (!socket.writable || socket._httpMessage?.headersSent) {
    socket.destroy();
    return;
  }
  answered.add(socket);
  const refusal = refusalFor(error);
  const body = bodyOf(refusal);
  const head = [
    `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`,
    `content-type: ${PROBLEM_TYPE}; charset=utf-8`,
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`);
  // After a timeout the parser still works, and late headers would start a request that gets no answer.
  if (refusal.status === 408) socket.destroySoon();
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  socket.once('close', () => clearTimeout(timer));
}

function send(response: ServerResponse, refusal: Refusal): void {
  response.statusCode = refusal.status;
  response.setHeader('content-type', `${PROBLEM_TYPE}; charset=utf-8`).setHeader('connection', 'close');
  response.end(bodyOf(refusal));
}

/** The two refusals that Node makes after it has parsed a request's head. */
export function refuseBadHeads(app: App): void {
  app.server.on('checkExpectation', (_request: IncomingMessage, response: ServerResponse) =>
    send(response, { status: 417, code: 'invalid-request', detail: 'The header Expect can only be "100-continue".' }),
  );
  app.addHook('onRequest', ({ raw }, reply, done) => {
    if (raw.headers.host !== undefined || raw.httpVersion !== '1.1') return done();
    send(reply.hijack().raw, { status: 400, code: 'invalid-request', detail: 'HTTP/1.1 needs the header Host.' });
  });
}
