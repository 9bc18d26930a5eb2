import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { repoFile } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { runCommand } from '../support/server.js';
import { parseAnswer } from './support.js';

const CASES = ['records', 'auto'].flatMap((name) =>
  parseAnswer(readFileSync(repoFile(`test/fixtures/${name}.jsonl`), 'utf8')),
);

longAfter(4).each(CASES)('the command: $name', ({ args, input, records, warns, orNamed, events, ...texts }) => {
  const { status, stdout, stderr } = runCommand(args, { input });
  const found = parseAnswer(stdout);
  const isWarned = found.some(({ lex }) => lex.warnings);
  // With `orNamed`, either the right value or a warning will do.
  const shouldWarn = orNamed ? isWarned : Boolean(warns);
  expect([status, isWarned, stderr.includes('warning')]).toEqual([0, shouldWarn, shouldWarn]);
  if (records && !(orNamed && isWarned)) expect(found).toMatchObject(records);
  if (events) expect(new Set(found.map(({ lex }) => lex.eventId)).size).toBe(events);
  for (const text of texts.absent ?? []) expect(stdout).not.toContain(text);
  for (const text of texts.present ?? []) expect(stdout).toContain(text);
  for (const text of texts.presentInData ?? [])
    expect(JSON.stringify(found.map(({ lex }) => lex.data))).toContain(text);
});
