// What a manage key may do: store, name, list and delete grammars.
import pLimit from 'p-limit';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { limitError } from '../../common/limits.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { ID_PATTERN } from '../../compiler/grammar/canonical.js';
import { isName } from './name-store.js';
import type { Listing, Precondition, Version } from './names.js';
import type { Holdings, Registry } from './registry.js';
import { readIfSound, type StoreListener } from './store.js';

export interface GrammarPage {
  grammars: { id: string; name: string | null; error?: string }[];
  /** Pass it as `after` for the next page. */
  next: string | null;
}

const PAGE_TO_CHECK = 1000;

export class Catalogue {
  /** One at a time, so that the count of grammars holds, and of two posts only one is the first. */
  private readonly changes = pLimit(1);

  constructor(
    private readonly holdings: Holdings,
    private readonly registry: () => Registry,
  ) {}

  add(compiled: CompiledGrammar): Promise<{ grammar: CompiledGrammar; isNew: boolean }> {
    return this.changes(() => this.keep(compiled));
  }

  /** Throws unless a stored grammar may have this name. */
  checkName(name: string): void {
    if (this.registry().isFixed(name))
      throw new MaxmunchError('name-taken', `"${name}" is the name of a built-in or mounted grammar. Choose another.`);
    if (isName(name)) return;
    const rule =
      'A name has up to 64 letters, digits and _ . -, does not start with . or -, and does not look like an ID.';
    throw new MaxmunchError('invalid-request', `"${name.slice(0, 100)}" cannot be a name. ${rule}`);
  }

  /** Stores the grammar, and points the name at it. */
  put(name: string, compiled: CompiledGrammar, check?: Precondition): Promise<Version & { isNew: boolean }> {
    const { store, names } = this.holdings;
    return this.changes(async () => {
      if (check) await names.check(name, check);
      const { id, source } = (await this.keep(compiled)).grammar;
      const moved = await names.move(name, id, check);
      // Another replica may have deleted it before it could see the name.
      await store.create(id, source);
      return moved;
    });
  }

  /** Deleting a name leaves its grammars. */
  async delete(reference: string, check?: Precondition): Promise<void> {
    const registry = this.registry();
    const isFixed = registry.isFixed(reference);
    const isId = ID_PATTERN.test(reference);
    const remove = async (): Promise<boolean> =>
      isId ? this.deleteId(reference) : this.holdings.names.delete(reference, check);
    if (!isFixed && (isId || isName(reference)) && (await this.changes(remove))) return;
    if (!isFixed && !registry.isFixedId(reference)) {
      if (!(await registry.versionOf(reference))) throw registry.notFound(reference);
      throw new MaxmunchError('grammar-read-only', 'A version cannot be deleted. Delete its ID, or the whole name.');
    }
    throw new MaxmunchError(
      'grammar-read-only',
      `The grammar "${reference}" is built in or mounted, and cannot be deleted.`,
    );
  }

  async list(limit: number, after = ''): Promise<GrammarPage> {
    const { store, cache } = this.holdings;
    const ids = (await store.ids()).filter((id) => id > after);
    const grammars: GrammarPage['grammars'] = [];
    for (const id of ids.slice(0, limit)) {
      try {
        const source = cache.peek(id)?.source ?? (await store.read(id));
        if (source) grammars.push({ id, name: source.name ?? null });
      } catch (error) {
        if (!codeOf(error)?.startsWith('grammar-')) throw error;
        grammars.push({ id, name: null, error: messageOf(error) });
      }
    }
    return { grammars, next: ids.length > limit ? ids[limit - 1] : null };
  }

  async versions(name: string): Promise<Omit<Listing, 'name'>[]> {
    const registry = this.registry();
    if (registry.isFixed(name) || ID_PATTERN.test(name))
      throw new MaxmunchError('grammar-not-found', `Only a stored name has versions, and "${name}" is none.`);
    const versions = await this.holdings.names.versions(name);
    if (!versions) throw registry.notFound(name);
    return versions.map(({ name: _, ...version }) => version);
  }

  async findDamaged(report: (message: string) => void): Promise<void> {
    for (let after: string | null = ''; after !== null; ) {
      const page: GrammarPage = await this.list(PAGE_TO_CHECK, after);
      for (const { error } of page.grammars) if (error) report(error);
      after = page.next;
    }
    for (const { error } of await this.holdings.names.all()) if (error) report(error);
  }

  readonly storeListener: StoreListener = {
    deleted: (id) => this.holdings.cache.delete(id),
    mayHaveMissed: async () => {
      const { cache, store } = this.holdings;
      const cached = cache.keys().filter((key) => ID_PATTERN.test(key));
      const stored = new Set(cached.length > 0 ? await store.ids() : []);
      for (const id of cached) if (!stored.has(id)) cache.delete(id);
    },
  };

  private async keep(compiled: CompiledGrammar): Promise<{ grammar: CompiledGrammar; isNew: boolean }> {
    const { store, cache } = this.holdings;
    const { id } = compiled;
    // The first post gives a grammar its `name`.
    const stored = await readIfSound(store, id);
    if (!stored) await this.checkRoomFor(id);
    const isNew = !stored && (await store.create(id, compiled.source));
    const grammar = { ...compiled, source: stored ?? compiled.source };
    // The warnings about a file's text are not about the grammar that is stored.
    const warnings = grammar.warnings.filter(({ line, code }) => line === undefined && code !== 'cut-at-comment');
    cache.set(id, { ...grammar, warnings });
    return { grammar, isNew };
  }

  private async deleteId(id: string): Promise<boolean> {
    const { store, names, cache } = this.holdings;
    const refuseIfNamed = async (): Promise<void> => {
      const holders = (await names.all()).filter((listing) => listing.id === id).map(({ name }) => name);
      if (holders.length === 0) return;
      const message = `The name "${holders[0]}" points at this grammar. Move or delete the name first.`;
      throw new MaxmunchError('grammar-in-use', message, { names: holders });
    };
    await refuseIfNamed();
    const source = await store.read(id).catch(() => undefined);
    if (!(await store.delete(id))) return false;
    cache.delete(id);
    // Another replica may have named it meanwhile.
    await refuseIfNamed().catch(async (error: unknown) => {
      if (source) await store.create(id, source);
      throw error;
    });
    return true;
  }

  private async checkRoomFor(id: string): Promise<void> {
    const { store, limits } = this.holdings;
    const ids = await store.ids();
    if (ids.length < limits.storedGrammars || ids.includes(id)) return;
    throw limitError('storage-full', 'There would be', limits, 'storedGrammars', {}, 'Delete some first.');
  }
}
