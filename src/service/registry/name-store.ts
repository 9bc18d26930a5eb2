// A name is a row of entries that are only ever added, each under its version. Of two writers that add the same version
// one fails, so a name needs no lock.
import { MaxmunchError } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { ID_PATTERN } from '../../compiler/grammar/canonical.js';

export interface NameEntry {
  name: string;
  version: number;
  /** Null where the name was deleted. */
  id: string | null;
  time: string;
}

export interface NameStore {
  /** Resolves once the entry is durable; or to false if the name has that version. */
  add(entry: NameEntry): Promise<boolean>;
  /** By default the latest. It throws `name-damaged` with the entry's `version`. */
  read(name: string, version?: number): Promise<NameEntry | undefined>;
  /** Also those that were deleted. */
  names(): Promise<string[]>;
}

const FORMAT_VERSION = 1;

export function isName(text: string): boolean {
  return /^[A-Za-z0-9_][\w.-]{0,63}$/.test(text) && !ID_PATTERN.test(text);
}

/** Some disks do not tell cases apart, and a dot divides a key of NATS: `Shop.v2` is `=53hop=2ev2`. */
export function keyOfName(name: string): string {
  return name.replace(/[A-Z.]/g, (character) => `=${character.charCodeAt(0).toString(16)}`);
}

export function namesOfKeys(keys: Iterable<string>): string[] {
  const decoded = (key: string): string =>
    key.replace(/=(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return [...new Set(keys)].map(decoded).filter(isName).sort();
}

export function encodeEntry({ name, version, id, time }: NameEntry): string {
  return `${JSON.stringify({ format: FORMAT_VERSION, name, version, id, time })}\n`;
}

export function decodeEntry(name: string, version: number, text: string): NameEntry {
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {}
  const given = isRecord(stored) ? stored : {};
  const { format, id, time } = given;
  if (typeof format === 'number' && format > FORMAT_VERSION) {
    const message = `The name "${name}" is stored in format ${format}, by a later release; this one reads format ${FORMAT_VERSION}.`;
    throw new MaxmunchError('name-format-unknown', message);
  }
  const isInPlace = format === FORMAT_VERSION && given.name === name && given.version === version;
  if (isInPlace && typeof time === 'string' && (id === null || (typeof id === 'string' && ID_PATTERN.test(id))))
    return { name, version, id, time };
  const message = `Version ${version} of the name "${name}" is damaged. To give the name a new one, PUT its grammar again.`;
  throw new MaxmunchError('name-damaged', message, { version });
}
