// The main entry, for Node. Its built-ins come as finished tables.
import { BUILTINS } from './io/builtins.js';
import { compilerWith } from './library/compile.js';
import type { Compile } from './library/types.js';

export type { RecordOptions } from './library/records/options.js';
export { records } from './library/records/records.js';
export * from './library/shared.js';

export const compile: Compile = compilerWith(BUILTINS);
