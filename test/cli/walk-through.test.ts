import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { freePort } from '../support/free-port.js';
import { repoFile } from '../support/lexers.js';
import { COMMAND, tempFolder } from '../support/server.js';

test('each step of docs/walk-through.md prints what the page shows', { tags: 'long' }, async () => {
  const page = readFileSync(repoFile('docs/walk-through.md'), 'utf8').replaceAll('8080', await freePort());
  const steps = [...page.matchAll(/```sh\n([^`]*)```\s*(?:```json\n([^`]*)```)?/g)];
  expect(steps).toHaveLength(5);
  const cwd = tempFolder({ maxmunch: `#!/bin/sh\nexec timeout 60 "${process.execPath}" "${COMMAND}" "$@"\n` });
  chmodSync(`${cwd}/maxmunch`, 0o755);
  const env = { PATH: `${cwd}:${process.env.PATH}` };
  for (const [, script, shown = ''] of steps)
    expect(execFileSync('sh', ['-c', script], { cwd, env, encoding: 'utf8', stdio: 'pipe' })).toBe(shown);
});
