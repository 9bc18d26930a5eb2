import { Poster, readPostSettings } from './poster.js';
import type { SinkType } from './sink.js';

export const http: SinkType = (section) => {
  const settings = readPostSettings(section);
  const isArray = section.choice('format', ['ndjson', 'json'], 'ndjson') === 'json';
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
};
