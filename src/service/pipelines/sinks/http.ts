import Type from 'typebox';
import { choice } from '../shapes.js';
import { POST_KEYS, Poster, postSettings } from './poster.js';
import { sinkType } from './sink.js';

const format = Type.Optional(choice(['ndjson', 'json'], 'Of the body; by default ndjson.'));

export const http = sinkType({ ...POST_KEYS, format }, (given) => {
  const settings = postSettings(given);
  const isArray = given.format === 'json';
  return {
    open() {
      const poster = new Poster(settings);
      return {
        batchBytes: settings.batchBytes,
        async deliver({ lines }) {
          const body = isArray ? `[${lines.toString().trimEnd().replaceAll('\n', ',')}]` : lines;
          await poster.post(body, { contentType: isArray ? 'application/json' : 'application/x-ndjson' });
          return undefined;
        },
        close: () => poster.close(),
      };
    },
  };
});
