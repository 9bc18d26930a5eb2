// In the command's bundle, this stands in for #builtin-tables. Parsing that whole module would take as long as a short
// command's work, so each table is read from its place in the file when it is asked for.
import { closeSync, openSync, readSync } from 'node:fs';
import { PLACES } from '#builtin-places';
import { packageFile } from '../io/package-files.js';

export { AUTO_FORMATS, INDEX } from '#builtin-places';

export const TABLES = {};
for (const [name, [start, end]] of Object.entries(PLACES))
  Object.defineProperty(TABLES, name, { get: () => read(start, end) });

function read(start: number, end: number): unknown {
  const file = openSync(packageFile('dist/builtin-tables.js'), 'r');
  const bytes = Buffer.allocUnsafe(end - start);
  try {
    return JSON.parse(bytes.toString('latin1', 0, readSync(file, bytes, 0, bytes.length, start)));
  } finally {
    closeSync(file);
  }
}
