// Cuts the kernel down to what some code and some tables need. Most of it is for logs.
import binaryen from 'assemblyscript/binaryen';
import kernelBytes from '#kernel';

const [CONSTANT, LOAD, NOTHING] = [0x41, [0x28, 0x02, 0x00], 0x01];

/** The instructions that push a number below 2^27. */
function pushing(number: number): number[] {
  return [CONSTANT, ...[0, 7, 14].map((shift) => ((number >> shift) & 0x7f) | 0x80), number >> 21];
}

/** Keeps the exports that `code` calls. Each of these fields of the tables' header is taken to be 0. */
export function smallerKernel(code: string, unsetFields: readonly number[] = []): Buffer {
  const bytes = Buffer.from(kernelBytes());
  for (const field of unsetFields) {
    const [load, zero] = [Buffer.from([...pushing(field), ...LOAD]), [...pushing(0), ...LOAD.map(() => NOTHING)]];
    for (let at = bytes.indexOf(load); at >= 0; at = bytes.indexOf(load, at)) bytes.set(zero, at);
  }
  const kernel = binaryen.readBinary(bytes);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  kernel.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  const names = new Set(['memory', ...(code.match(/(?<=\bcall\d*\s*\.\s*)\w+/g) ?? [])]);
  for (const { name } of WebAssembly.Module.exports(new WebAssembly.Module(kernelBytes())))
    if (!names.has(name)) kernel.removeExport(name);
  kernel.runPasses(['remove-unused-module-elements']);
  kernel.optimize();
  return Buffer.from(kernel.emitBinary());
}
