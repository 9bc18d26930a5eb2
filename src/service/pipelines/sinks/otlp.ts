import { isUtf8 } from 'node:buffer';
import { Fields } from '../../otlp/fields.js';
import { MEDIA_TYPES } from '../../otlp/messages.js';
import type { Layout } from '../../otlp/write-request.js';
import type { PostConfig } from '../config.js';
import { endpointOf } from './endpoint.js';
import { Poster } from './http.js';
import { type Sink, sinkRefused, sinkUnavailable } from './sink.js';

const MOST_ANSWER_BYTES = 4 * 1024 * 1024;
const OPENING_BRACE = 0x7b;

/** Sends protobuf, which every OTLP receiver must take. */
export function otlpSink(config: PostConfig, layout: Layout): Sink {
  const poster = new Poster({ ...config, url: endpointOf(config.url, '/v1/logs') });
  return {
    batchBytes: config.batchBytes,
    async deliver(lines) {
      const { decode } = await import('../../otlp/protobuf.js');
      const { requestOf } = await import('../../otlp/write-request.js');
      // Some receivers answer in JSON whatever they were sent.
      const read = (name: 'Response' | 'Status', body: Buffer): Fields =>
        new Fields(body[0] === OPENING_BRACE ? JSON.parse(body.toString()) : decode(name, body, { repairsText: true }));
      const { body: request, records } = await requestOf(lines, layout);
      const answer = await poster.post(request, {
        contentType: MEDIA_TYPES.protobuf,
        answerBytes: MOST_ANSWER_BYTES,
        reasonOf: (body) => ifReadable(() => read('Status', body).text('message')) || (isUtf8(body) ? `${body}` : ''),
      });

      const outcome = ifReadable(() => {
        const partial = new Fields(read('Response', answer).raw('partialSuccess'));
        return { rejected: Number(partial.unsigned('rejectedLogRecords', 63)), reason: partial.text('errorMessage') };
      });
      if (!outcome) throw sinkUnavailable('its answer is not OTLP');
      if (outcome.rejected === 0) return undefined;
      // The answer does not say which they are, and OTLP forbids sending them again.
      const error = sinkRefused(200, poster.fitToShow(outcome.reason));
      return { refusals: [{ lines, records: Math.min(outcome.rejected, records), error }] };
    },
    close: () => poster.close(),
  };
}

function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
