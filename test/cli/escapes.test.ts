import { expect } from 'vitest';
import { longAfter } from '../support/long.js';
import { runCommand, tempFolder } from '../support/server.js';

const STEERS = '\x1b]0;x\x07\x9b2J';
const rule = { type: `A${STEERS}`, literal: 'a', warn: `odd${STEERS}` };
const cwd = tempFolder({
  'sound.json': JSON.stringify({ rules: [rule, rule], tests: [{ text: 'a', tokens: [['B', 'a']] }] }),
  'plain.json': JSON.stringify({ rules: [rule, rule] }),
  'wrong.json': JSON.stringify({ rules: [{ ...rule, next: STEERS }] }),
});

longAfter(2).each([
  'check plain.json --analyse',
  'check wrong.json',
  'test sound.json',
  'tokenize plain.json --format table',
  'tokenize plain.json --types B',
  'events plain.json --format table',
])('%s spells out the control characters of a grammar', (line) => {
  const { stdout, stderr } = runCommand(line.split(' '), { cwd, input: 'a' });
  expect(stdout + stderr).toContain('\\u001b');
  expect(stdout + stderr).not.toMatch(/[^\P{Control}\n]/u);
});
