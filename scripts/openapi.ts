// Writes openapi/ from the schemas of the routes and of the pipelines file. A test fails when it is stale.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pino } from 'pino';
import { DEFAULT_LIMITS } from '../src/common/limits.js';
import { createServer } from '../src/service/http/server.js';
import { publishedSchema } from '../src/service/pipelines/schema.js';

const { app } = await createServer(
  { dataDir: tmpdir(), spoolDir: tmpdir(), threads: 0, natsPrefix: '', natsReplicas: 1, limits: DEFAULT_LIMITS },
  pino({ level: 'silent' }),
);
await app.ready();
writeFileSync(new URL('../openapi/openapi.json', import.meta.url), `${JSON.stringify(app.swagger(), null, 2)}\n`);
writeFileSync(new URL('../openapi/pipelines.schema.json', import.meta.url), publishedSchema());
await app.close();
