// Compiles assembly/ to the module dist/kernel.js, and writes down its border, against which tsc then checks the host.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Program } from 'assemblyscript';
import { main as asc, type Transform } from 'assemblyscript/asc';
import { packageFile } from '../src/io/package-files.js';
import { borderOf } from './kernel-border.js';

const BORDER = packageFile('src/common/kernel-border.ts');

let program: Program | undefined;
function afterInitialize(whole: Program): void {
  program = whole;
}

mkdirSync(packageFile('dist'), { recursive: true });
const { error } = await asc(['--config', 'asconfig.json'], {
  stderr: process.stderr,
  transforms: [{ afterInitialize } as unknown as Transform],
  writeFile(_name, wasm) {
    // Only Node loads this one: scripts/library.ts writes another for browsers.
    const source = `export default () => Buffer.from('${Buffer.from(wasm).toString('base64')}', 'base64');\n`;
    writeFileSync(packageFile('dist/kernel.js'), source);
  },
});
if (error || !program) throw error;
const border = borderOf(program);
if (!existsSync(BORDER) || readFileSync(BORDER, 'utf8') !== border) writeFileSync(BORDER, border);
