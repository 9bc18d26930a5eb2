// Modules that the build writes to dist/, named under "imports" in package.json. As modules they need no file system.

declare module '#kernel' {
  /** The WebAssembly that assembly/ compiles to. */
  export default function kernelBytes(): Uint8Array<ArrayBuffer>;
}

declare module '#unicode' {
  const json: string;
  export default json;
}

declare module '#builtin-tables' {
  export const INDEX: Record<string, { id: string; earlierIds: string[]; types: string[]; file: string }>;
  export const AUTO_FORMATS: string[];
  /** A compiled grammar: its image under Brotli and base64, and the rest as JSON. */
  export const TABLES: Record<string, { facts: string; image: string; imageBytes: number }>;
}

declare module '#builtin-places' {
  export { AUTO_FORMATS, INDEX } from '#builtin-tables';
  /** Where each of its TABLES is in that module's file. */
  export const PLACES: Record<string, [start: number, end: number]>;
}

declare module '#builtin-sources' {
  /** The grammars in grammars/, by name. */
  export const SOURCES: Record<string, import('../compiler/grammar/grammar.js').Grammar>;
  /** grammars/formats/auto.yaml */
  export const AUTO: {
    formats: string[];
    innerHeader: string;
    fields: import('../compiler/grammar/grammar.js').Grammar['fields'];
  };
  /** For each built-in, the definitions that only its earlier versions have. */
  export const RETIRED: Record<string, Record<string, string> | undefined>;
}

declare module '#built-parts' {
  /** src/library/built/runtime.ts as a bundle, and the declarations of its types. */
  export const RUNTIME: string;
  export const TYPES: string;
  /** The smallest first. Each is for tables in whose header these fields are 0. */
  export const KERNELS: { unsetFields: number[]; packed: string }[];
}
