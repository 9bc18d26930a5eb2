import { EDGE_BYTE } from '../automata/bytes.js';

const NAMED = new Map([
  [0x09, '\\t'],
  [0x0a, '\\n'],
  [0x0d, '\\r'],
]);

function spell(byte: number, inClass: boolean): string {
  if (byte < 0x20 || byte > 0x7e) return NAMED.get(byte) ?? `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  const character = String.fromCharCode(byte);
  return inClass && '\\[]^-'.includes(character) ? `\\${character}` : character;
}

/** Sorted bytes as pairs of first and last. */
export function runsOf(bytes: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const byte of bytes) {
    const last = runs.at(-1);
    if (last?.[1] === byte - 1) last[1] = byte;
    else runs.push([byte, byte]);
  }
  return runs;
}

function spellRuns(bytes: readonly number[]): string {
  const spellRun = ([first, last]: [number, number]): string =>
    first === last ? spell(first, true) : `${spell(first, true)}${last > first + 1 ? '-' : ''}${spell(last, true)}`;
  return runsOf(bytes).map(spellRun).join('');
}

/** Sorted bytes in the syntax of a class. */
export function classLabel(bytes: readonly number[]): string {
  return `[${spellRuns(bytes)}]`;
}

/** As short as it can be put: `a`, `[0-9]`, `[\x80-\xBF]` or `ASCII but ["\\]`. */
export function bytesLabel(bytes: readonly number[]): string {
  if (bytes.length === 1 && bytes[0] !== 0x20) return spell(bytes[0], false);
  const plain = classLabel(bytes);
  const ascii = new Set(bytes.filter((byte) => byte < 0x80));
  if (ascii.size < 100) return plain;
  const missing = [...Array(0x80).keys()].filter((byte) => !ascii.has(byte));
  const high = bytes.filter((byte) => byte >= 0x80);
  return `ASCII${missing.length > 0 ? ` but ${classLabel(missing)}` : ''}${high.length > 0 ? `, ${bytesLabel(high)}` : ''}`;
}

/** The characters of some contexts, as an assertion sees them. */
export function contextLabel(includes: (byte: number) => boolean): string {
  const ascii = [...Array(0x80).keys()];
  const label = includes(0x80)
    ? `[^${spellRuns(ascii.filter((byte) => !includes(byte)))}]`
    : classLabel(ascii.filter(includes));
  if (!includes(EDGE_BYTE)) return label;
  return label === '[]' ? 'the edge' : `${label} or the edge`;
}
