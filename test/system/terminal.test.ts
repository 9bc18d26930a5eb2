import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { COMMAND, tempFolder } from '../support/server.js';

const cwd = tempFolder({ 'small.json': '[1]', 'large.log': '[1, 2]\n'.repeat(5_000_000) });

/** What a shell command shows on a terminal. */
function onTerminal(command) {
  const env = { ...process.env, NO_COLOR: '', NODE: process.execPath, MAXMUNCH: COMMAND };
  const program = 'import pty, sys; pty.spawn(["sh", "-c", sys.argv[1]])';
  return spawnSync('python3', ['-c', program, command], {
    cwd,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  }).stdout;
}

test('tokenize gives a coloured table on a terminal, and no progress for a small file', () => {
  const shown = onTerminal('"$NODE" "$MAXMUNCH" tokenize json small.json');
  expect(shown).toContain('\x1b[33mNUMBER  \x1b[39m  1\r\n');
  expect(shown).not.toContain('%');
});

test.each(['tokenize', 'records'])('%s shows its progress through a large file, and clears it', (command) => {
  // The reader starts late, so the file takes long on any machine.
  const shown = onTerminal(`"$NODE" "$MAXMUNCH" ${command} json large.log | (head -c 1; sleep 1; cat) > /dev/null`);
  expect(shown).toMatch(/\[#*\.*\] \d+% of 35 MB/);
  expect(shown.endsWith('\r\x1b[K')).toBe(true);
});

test.each(['stats', 'events'])('%s shows its progress too, and clears it before the table', (command) => {
  // It is held up once it has begun to read, so the file takes long on any machine.
  const hold =
    'until [ -n "$(ls -l /proc/$!/fd | grep large.log)" ]; do :; done; sleep 0.1; kill -STOP $!; sleep 1; kill -CONT $!';
  const shown = onTerminal(`"$NODE" "$MAXMUNCH" ${command} auto large.log & ${hold}; wait`);
  expect(shown).toMatch(/\[#*\.*\] \d+% of 35 MB/);
  expect(shown.split('\r\x1b[K').at(-1)).toContain('5,000,000');
});
