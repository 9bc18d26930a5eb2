// Stored names: where each points, and how it moves.
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { type Limits, limitError } from '../../common/limits.js';
import { isName, type NameEntry, type NameStore } from './name-store.js';

export type Version = NameEntry & { id: string };
/** In a list, a damaged one has an `error` and no `id`. */
export type Listing = Partial<Omit<Version, 'name'>> & { name: string; error?: string };
/** Throws if the name may not move from there. */
export type Precondition = (current?: Version) => void;

/** Another process may have moved a name, so the store is asked again after this long. */
const FRESH_MS = 100;
/** How long a name that is known waits for that answer. */
const PATIENCE_MS = 250;
const READS_AT_ONCE = 16;

interface Known {
  latest: Version;
  asked: number;
  earlier: Map<number, Version>;
  /** Resolves when the store has answered, or has been waited for long enough. */
  refreshing?: Promise<unknown>;
}

function isLive(entry?: NameEntry): entry is Version {
  return typeof entry?.id === 'string';
}

export class Names {
  private readonly known = new Map<string, Known>();

  constructor(
    private readonly store: NameStore,
    private readonly limits: Limits,
  ) {}

  /** For `name` or `name@2`. */
  async find(reference: string): Promise<Version | undefined> {
    const [, name = '', digits] = /^([^@]+)(?:@([1-9]\d{0,14}))?$/.exec(reference) ?? [];
    const latest = isName(name) ? await this.latest(name) : undefined;
    if (!latest || digits === undefined || Number(digits) === latest.version) return latest;
    const earlier = this.known.get(name)?.earlier;
    const entry = earlier?.get(Number(digits)) ?? (await this.store.read(name, Number(digits)));
    if (!isLive(entry))
      throw new MaxmunchError(
        'grammar-not-found',
        `"${name}" has no version ${digits}. Its latest is ${latest.version}.`,
      );
    earlier?.set(entry.version, entry);
    return entry;
  }

  async check(name: string, precondition: Precondition): Promise<void> {
    precondition((await this.stateOf(name)).current);
  }

  /** A name that points there already stays as it is. */
  async move(name: string, id: string, check?: Precondition): Promise<Version & { isNew: boolean }> {
    for (;;) {
      const asked = performance.now();
      const { current, next, exists } = await this.stateOf(name);
      check?.(current);
      if (!exists) await this.checkRoom();
      const entry = current?.id === id ? current : { ...next, id };
      if (entry !== current && !(await this.store.add(entry))) continue;
      this.learn(name, entry, entry === current ? asked : performance.now());
      return { ...entry, isNew: !exists };
    }
  }

  /** Resolves to whether there was such a name. Its versions stay, so that no number is ever used again. */
  async delete(name: string, check?: Precondition): Promise<boolean> {
    for (;;) {
      const { current, next, exists } = await this.stateOf(name);
      if (!exists) return false;
      check?.(current);
      if (!(await this.store.add({ ...next, id: null }))) continue;
      this.known.delete(name);
      return true;
    }
  }

  /** The latest first. */
  async versions(name: string): Promise<Listing[] | undefined> {
    const [latest] = isName(name) ? await this.listed([[name]]) : [];
    if (!latest) return undefined;
    const { version: last = 1 } = latest;
    return [latest, ...(await this.listed(Array.from({ length: last - 1 }, (_, back) => [name, last - 1 - back])))];
  }

  /** The latest version of each name, or of each that is `wanted`. */
  async all(wanted = (_name: string): boolean => true): Promise<Listing[]> {
    return this.listed((await this.store.names()).filter(wanted).map((name) => [name]));
  }

  /** A name whose latest entry is damaged exists, and points nowhere. */
  private async stateOf(name: string): Promise<{ current?: Version; exists: boolean; next: Omit<NameEntry, 'id'> }> {
    const after = (version = 0): Omit<NameEntry, 'id'> => ({
      name,
      version: version + 1,
      time: new Date().toISOString(),
    });
    try {
      const last = await this.store.read(name);
      return { current: isLive(last) ? last : undefined, exists: isLive(last), next: after(last?.version) };
    } catch (error) {
      if (!(error instanceof MaxmunchError) || error.code !== 'name-damaged') throw error;
      return { exists: true, next: after(Number(error.details.version)) };
    }
  }

  private async listed(places: [name: string, version?: number][]): Promise<Listing[]> {
    const read = async ([name, version]: (typeof places)[number]): Promise<Listing[]> => {
      try {
        return [await this.store.read(name, version)].filter(isLive);
      } catch (error) {
        if (!(error instanceof MaxmunchError) || !error.code.startsWith('name-')) throw error;
        return [{ name, version: version ?? (Number(error.details.version) || undefined), error: messageOf(error) }];
      }
    };
    const limit = pLimit(READS_AT_ONCE);
    return (await Promise.all(places.map((place) => limit(read, place)))).flat();
  }

  private async latest(name: string): Promise<Version | undefined> {
    const asked = performance.now();
    const known = this.known.get(name);
    const read = async (): Promise<Version | undefined> => this.learn(name, await this.store.read(name), asked);
    if (!known) return read();
    if (asked - known.asked < FRESH_MS) return known.latest;
    // While the store cannot answer, the name stays where it was.
    known.refreshing ??= Promise.race([
      read()
        .catch(() => {})
        .finally(() => (known.refreshing = undefined)),
      sleep(PATIENCE_MS, undefined, { ref: false }),
    ]);
    await known.refreshing;
    return this.known.get(name)?.latest;
  }

  /** An answer that a later one has overtaken must not take the name back. */
  private learn(name: string, entry: NameEntry | undefined, asked: number): Version | undefined {
    const known = this.known.get(name);
    if (known && asked < known.asked && (entry?.version ?? 0) <= known.latest.version) return known.latest;
    if (!isLive(entry)) return void this.known.delete(name);
    if (known && entry.version >= known.latest.version) Object.assign(known, { latest: entry, asked });
    else this.known.set(name, { latest: entry, asked, earlier: new Map() });
    return entry;
  }

  private async checkRoom(): Promise<void> {
    const most = this.limits.storedGrammars;
    if ((await this.store.names()).length < most || (await this.all()).length < most) return;
    const advice = 'That limits their names too. Delete some first.';
    throw limitError('storage-full', 'There would be', this.limits, 'storedGrammars', {}, advice);
  }
}
