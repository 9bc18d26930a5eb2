// Writes openapi/openapi.json from the route schemas. A test fails when that file is stale.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pino } from 'pino';
import { DEFAULT_LIMITS } from '../src/common/limits.js';
import { createServer } from '../src/service/http/server.js';

const { app } = await createServer(
  { dataDir: tmpdir(), spoolDir: tmpdir(), threads: 0, natsPrefix: '', natsReplicas: 1, limits: DEFAULT_LIMITS },
  pino({ level: 'silent' }),
);
await app.ready();
writeFileSync(new URL('../openapi/openapi.json', import.meta.url), `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
