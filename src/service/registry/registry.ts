import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { type Limits, limitError } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { grammarId, ID_PATTERN } from '../../compiler/grammar/canonical.js';
import type { Dialect, Origin } from '../../importers/dialects.js';
import { earlierBuiltinText } from '../../io/builtin-texts.js';
import { AUTO, builtinGrammar, builtinNameOfId, builtinNames, ONLY_FOR_RECORDS } from '../../io/builtins.js';
import { compileWithFiles, type GrammarFile, withBase } from '../../io/grammar-files.js';
import { type Listed, planList, referencesIn } from '../../logs/formats/lists.js';
import { ALWAYS_WAITING, type Waiter } from '../waiter.js';
import { GrammarCache } from './cache.js';
import type { Compiler } from './compiler.js';
import { type GrammarStore, readIfSound, type StoreListener } from './store.js';

export interface GrammarPage {
  grammars: { id: string; name: string | null; error?: string }[];
  /** Pass it as `after` for the next page. */
  next: string | null;
  /** The built-in and mounted grammars. */
  named: string[];
}

const PAGE_TO_CHECK = 1000;

/** Finds grammars by ID or name, and keeps the compiled ones that are in use. */
export class Registry {
  /** A built-in has no file: its tables are there already. */
  private readonly named = new Map<string, GrammarFile | undefined>();
  private readonly mountedById = new Map<string, string>();
  /** By name, by ID, or by the hash of a text. */
  private readonly cache: GrammarCache;

  /** One at a time, so that the count of grammars holds, and of two posts only one is the first. */
  private readonly changes = pLimit(1);

  constructor(
    private readonly store: GrammarStore,
    private readonly compiler: Compiler,
    private readonly limits: Limits,
  ) {
    this.cache = new GrammarCache(limits.cacheBytes);
    for (const name of builtinNames()) this.named.set(name, undefined);
  }

  /** Adds the operator's own grammars, which hide built-ins of the same name. A bad one is an error at once. */
  async mount(files: Map<string, GrammarFile>): Promise<void> {
    for (const [name, file] of files) {
      this.named.set(name, file);
      this.cache.pin(name);
      const { id } = await this.find(name)
        .then((grammar) => this.test(grammar))
        .catch((error: unknown) => {
          throw new MaxmunchError('invalid-setting', `${file.path} is not a valid grammar:\n${messageOf(error)}`);
        });
      this.mountedById.set(id, name);
    }
  }

  async find(reference: string, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    const file = this.named.get(reference);
    if (file) return this.cache.get(reference, waiter, () => this.compileFile(file));
    const builtin = builtinGrammar(reference);
    if (builtin) return builtin;
    if (!ID_PATTERN.test(reference)) throw this.notFound(reference);
    return this.cache.get(reference, waiter, async (waiters) => {
      const stored = await this.store.read(reference);
      if (stored) return this.build(reference, waiters, JSON.stringify(stored));
      const earlier = earlierBuiltinText(reference);
      if (earlier !== undefined) return this.compiler.compileReserved(earlier);
      const name = this.nameOfId(reference);
      if (name === undefined) throw this.notFound(reference);
      return this.find(name);
    });
  }

  /** For records: a reference, `auto`, or several with commas. With `pins`, none of it is evicted. */
  async findList(list: string | string[], waiter = ALWAYS_WAITING, pins = false): Promise<CompiledGrammar> {
    const listed: Listed[] = [];
    for (const reference of typeof list === 'string' && this.named.has(list) ? [list] : referencesIn(list)) {
      if (reference === AUTO && !this.named.has(AUTO)) listed.push(AUTO);
      else listed.push({ reference, grammar: await (pins ? this.pin(reference) : this.find(reference, waiter)) });
    }
    return this.listOf(listed, waiter, pins);
  }

  /** The same, or a grammar itself. */
  async resolveList(grammar: string | object, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    if (this.isReference(grammar)) return this.findList(grammar, waiter);
    return this.listOf([{ reference: 'grammar', grammar: await this.resolve(grammar, waiter) }], waiter, false);
  }

  private async listOf(listed: Listed[], waiter: Waiter, pins: boolean): Promise<CompiledGrammar> {
    const { items, finish } = planList(listed);
    if (!items) return finish();
    const key = keyOfText(
      JSON.stringify(
        listed.map((item) => item === AUTO || [item.reference, item.grammar.source.name, item.grammar.id]),
      ),
    );
    if (pins) this.cache.pin(key);
    return finish(await this.cache.get(key, waiter, (waiters) => this.compiler.run(waiters, 'compileList', items)));
  }

  /** Throws if one of its tests fails, or its `when` has a mistake. */
  async test(grammar: CompiledGrammar, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    const { tests, when } = grammar.source;
    if (tests?.length || when !== undefined) await this.compiler.run(waiter, 'test', grammar);
    return grammar;
  }

  private isReference(grammar: string | object): grammar is string {
    return typeof grammar === 'string' && (this.named.has(grammar) || !/[:{\n]/.test(grammar));
  }

  /** Takes a reference, or a grammar itself as data or text. Stores nothing. */
  resolve(grammar: string | object, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    if (this.isReference(grammar)) return this.find(grammar, waiter);
    return this.compile(waiter, typeof grammar === 'string' ? grammar : JSON.stringify(grammar));
  }

  /** For a reference or a grammar that the operator's own files call for. Like a named one, it is never evicted. */
  pin(grammar: string | object): Promise<CompiledGrammar> {
    if (typeof grammar === 'string') {
      this.cache.pin(grammar);
      return this.find(grammar);
    }
    return this.compile(ALWAYS_WAITING, JSON.stringify(grammar), undefined, true);
  }

  async add(
    text: string,
    from?: Dialect,
    waiter = ALWAYS_WAITING,
  ): Promise<{ grammar: CompiledGrammar; isNew: boolean }> {
    const compiled = await this.test(await this.compile(waiter, text, from), waiter);
    return this.changes(async () => {
      const { id } = compiled;
      // The first post names a grammar.
      const stored = await readIfSound(this.store, id);
      if (!stored) await this.checkRoomFor(id);
      const isNew = !stored && (await this.store.create(id, compiled.source));
      const grammar = { ...compiled, source: stored ?? compiled.source };
      // The warnings about a file's text are not about the grammar that is stored.
      const warnings = grammar.warnings.filter(({ line, code }) => line === undefined && code !== 'cut-at-comment');
      this.cache.set(id, { ...grammar, warnings });
      return { grammar, isNew };
    });
  }

  async delete(reference: string): Promise<void> {
    const isId = ID_PATTERN.test(reference) && !this.named.has(reference);
    if (isId && (await this.changes(() => this.store.delete(reference)))) return this.cache.delete(reference);
    const name = isId ? this.nameOfId(reference) : reference;
    if (name === undefined || !this.named.has(name)) throw this.notFound(reference);
    throw new MaxmunchError(
      'grammar-read-only',
      `The grammar "${name}" is built in or mounted, and cannot be deleted.`,
    );
  }

  async list(limit: number, after = ''): Promise<GrammarPage> {
    const ids = (await this.store.ids()).filter((id) => id > after);
    const grammars: GrammarPage['grammars'] = [];
    for (const id of ids.slice(0, limit)) {
      try {
        const source = this.cache.peek(id)?.source ?? (await this.store.read(id));
        if (source) grammars.push({ id, name: source.name ?? null });
      } catch (error) {
        if (!codeOf(error)?.startsWith('grammar-')) throw error;
        grammars.push({ id, name: null, error: messageOf(error) });
      }
    }
    return { grammars, next: ids.length > limit ? ids[limit - 1] : null, named: [...this.named.keys()].sort() };
  }

  async findDamaged(report: (message: string) => void): Promise<void> {
    for (let after: string | null = ''; after !== null; ) {
      const page: GrammarPage = await this.list(PAGE_TO_CHECK, after);
      for (const { error } of page.grammars) if (error) report(error);
      after = page.next;
    }
  }

  readonly storeListener: StoreListener = {
    deleted: (id) => this.cache.delete(id),
    mayHaveMissed: async () => {
      const cached = this.cache.keys().filter((key) => ID_PATTERN.test(key) && !this.named.has(key));
      const stored = new Set(cached.length > 0 ? await this.store.ids() : []);
      for (const id of cached) if (!stored.has(id)) this.cache.delete(id);
    },
  };

  get cacheBytes(): number {
    return this.cache.bytes;
  }

  private async checkRoomFor(id: string): Promise<void> {
    const ids = await this.store.ids();
    if (ids.length < this.limits.storedGrammars || ids.includes(id)) return;
    throw limitError('storage-full', 'There would be', this.limits, 'storedGrammars', {}, 'Delete some first.');
  }

  /** Stores nothing. */
  compile(waiter: Waiter, text: string, from?: Dialect, pins = false): Promise<CompiledGrammar> {
    return withBase(
      (base) => {
        const key = keyOfText(text, { from, base });
        if (pins) this.cache.pin(key);
        return this.cache.get(key, waiter, (waiters) => this.build(key, waiters, text, { from, base }));
      },
      (reference) => this.findBase(reference, waiter),
    );
  }

  private compileFile(file: GrammarFile): Promise<CompiledGrammar> {
    return compileWithFiles(
      file,
      this.limits,
      ({ path, text, ...origin }) => this.compiler.compileReserved(text, origin),
      (reference) => this.findBase(reference, ALWAYS_WAITING),
    );
  }

  private async findBase(reference: string, waiter: Waiter): Promise<CompiledGrammar | undefined> {
    try {
      return await this.find(reference, waiter);
    } catch (error) {
      if (codeOf(error) === 'grammar-not-found' || error === ONLY_FOR_RECORDS) return undefined;
      throw error;
    }
  }

  private build(key: string, waiter: Waiter, text: string, origin?: Origin): Promise<CompiledGrammar> {
    const { cache, compiler } = this;
    return cache.isPinned(key) ? compiler.compileReserved(text, origin) : compiler.run(waiter, 'compile', text, origin);
  }

  private nameOfId(id: string): string | undefined {
    const builtin = builtinNameOfId(id);
    const isHidden = builtin !== undefined && this.named.get(builtin) !== undefined;
    return this.mountedById.get(id) ?? (isHidden ? undefined : builtin);
  }

  private notFound(reference: string): MaxmunchError {
    if (reference === AUTO) return ONLY_FOR_RECORDS;
    const hint =
      didYouMean(reference, this.named.keys()) ??
      `Use an ID from POST /v1/grammars, or one of ${[...this.named.keys()].join(', ')}.`;
    return new MaxmunchError('grammar-not-found', `There is no grammar "${reference.slice(0, 100)}". ${hint}`);
  }
}

function keyOfText(text: string, { from, base }: Origin = {}): string {
  return `${from ?? ''}/${base ? grammarId(base) : ''}/${createHash('sha256').update(text).digest('base64')}`;
}
