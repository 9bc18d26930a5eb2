// The built-ins as they are written, with their comments.
import { readFileSync } from 'node:fs';
import { builtinIndex, builtinNames } from './builtins.js';
import { packageFile } from './package-files.js';

export function builtinText(name: string): string | undefined {
  return builtinNames().includes(name) ? readFileSync(packageFile(builtinIndex()[name].file), 'utf8') : undefined;
}

/** An edit changes a built-in's ID, so each released version stays in grammars/earlier, as NAME.ID.yaml. */
export function earlierBuiltinText(id: string): string | undefined {
  const name = builtinNames().find((builtin) => builtinIndex()[builtin].earlierIds.includes(id));
  return name && readFileSync(packageFile(`grammars/earlier/${name}.${id}.yaml`), 'utf8');
}
