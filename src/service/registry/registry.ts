// Finds the grammar that a reference means. The first of these that has a name decides:
//
//     a file of --grammars  →  a stored name  →  a built-in
import { createHash } from 'node:crypto';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { Budget, type Limits } from '../../common/limits.js';
import { didYouMean } from '../../common/suggest.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { grammarId, ID_PATTERN } from '../../compiler/grammar/canonical.js';
import { readGrammarText } from '../../compiler/grammar/read.js';
import type { Dialect, Origin } from '../../importers/dialects.js';
import { earlierBuiltinText } from '../../io/builtin-texts.js';
import {
  AUTO,
  builtinGrammar,
  builtinIndex,
  builtinNameOfId,
  builtinNames,
  ONLY_FOR_RECORDS,
} from '../../io/builtins.js';
import { compileWithFiles, type GrammarFile, withBase } from '../../io/grammar-files.js';
import { type Listed, planList, referencesIn } from '../../logs/formats/lists.js';
import { ALWAYS_WAITING, type Waiter } from '../waiter.js';
import type { GrammarCache, Pins } from './cache.js';
import type { Compiler } from './compiler.js';
import type { Names, Version } from './names.js';
import type { GrammarStore } from './store.js';

/** What lasts while the files of --grammars change. */
export interface Holdings {
  store: GrammarStore;
  names: Names;
  /** Stored names that a built-in has come to have too. For the other built-ins the store is not asked. */
  olderThanBuiltins: Set<string>;
  /** By ID, or by the hash of a text. */
  cache: GrammarCache;
  compiler: Compiler;
  limits: Limits;
}

/** For one reading of --grammars. A request keeps the one that it began with. */
export class Registry {
  private readonly mounted = new Map<string, Promise<CompiledGrammar>>();
  private readonly mountedById = new Map<string, CompiledGrammar>();
  private readonly own: Pins;

  constructor(
    readonly holdings: Holdings,
    private readonly files = new Map<string, GrammarFile>(),
  ) {
    this.own = holdings.cache.pins();
  }

  /** Compiles and tests the files, and resolves to their mistakes. */
  async mount(): Promise<string[]> {
    const mistakes: string[] = [];
    for (const [name, { path }] of this.files) {
      try {
        const grammar = await this.test(await this.find(name));
        this.mountedById.set(grammar.id, grammar);
      } catch (error) {
        mistakes.push(`${path} is not a valid grammar:\n${messageOf(error)}`);
      }
    }
    return mistakes;
  }

  release(): void {
    this.own.release();
  }

  /** The built-in and mounted grammars. */
  get fixedNames(): string[] {
    return [...new Set([...builtinNames(), ...this.files.keys()])].filter((name) => this.isFixed(name));
  }

  /** Whether a built-in or a mounted grammar has this name. */
  isFixed(name: string): boolean {
    const isBuiltin = name === AUTO || Object.hasOwn(builtinIndex(), name);
    return this.files.has(name) || (isBuiltin && !this.holdings.olderThanBuiltins.has(name));
  }

  /** Nothing unless it is a stored name. */
  async versionOf(reference: string): Promise<Version | undefined> {
    return this.isFixed(reference) ? undefined : this.holdings.names.find(reference);
  }

  async find(reference: string, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    const file = this.files.get(reference);
    if (file) return this.findMounted(reference, file);
    if (ID_PATTERN.test(reference)) return this.findId(reference, waiter);
    const version = await this.versionOf(reference);
    if (version) return this.findVersion(version, waiter);
    return builtinGrammar(reference) ?? Promise.reject(this.notFound(reference));
  }

  findVersion({ name, version, id }: Version, waiter: Waiter): Promise<CompiledGrammar> {
    return this.findId(id, waiter).catch((error: unknown) => {
      if (codeOf(error) !== 'grammar-not-found') throw error;
      throw new MaxmunchError('grammar-not-found', `The grammar of "${name}@${version}", ${id}, has been deleted.`);
    });
  }

  /** For records: a reference, `auto`, or several with commas. */
  async findList(list: string | string[], waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    const listed: Listed[] = [];
    for (const reference of this.referencesOf(list)) {
      if (reference === AUTO && !this.files.has(AUTO)) listed.push(AUTO);
      else listed.push({ reference: reference.replace(/@\d+$/, ''), grammar: await this.find(reference, waiter) });
    }
    return this.listOf(listed, waiter);
  }

  /** What `idsOf` would say of that list's grammar just now. No name's grammar is compiled for this. */
  async idsIn(list: string | string[]): Promise<string> {
    const idOf = async (reference: string): Promise<string> =>
      reference === AUTO && !this.files.has(AUTO)
        ? AUTO
        : ((await this.versionOf(reference)) ?? (await this.find(reference))).id;
    return (await Promise.all(this.referencesOf(list).map(idOf))).join();
  }

  /** Takes a reference, or a grammar itself as data or text. Stores nothing. */
  resolve(grammar: string | object, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    if (this.isReference(grammar)) return this.find(grammar, waiter);
    return this.compile(waiter, typeof grammar === 'string' ? grammar : JSON.stringify(grammar));
  }

  /** The same for records. */
  async resolveList(grammar: string | object, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    if (this.isReference(grammar)) return this.findList(grammar, waiter);
    return this.listOf([{ reference: 'grammar', grammar: await this.resolve(grammar, waiter) }], waiter);
  }

  /** Stores nothing. */
  async compile(waiter: Waiter, text: string, from?: Dialect): Promise<CompiledGrammar> {
    const name = from ? undefined : this.olderBaseIn(text);
    const stored = name === undefined ? undefined : await this.find(name, waiter);
    return withBase(
      (base = stored?.source) => this.compileText(text, { from, base }, waiter),
      (reference) => this.findBase(reference, waiter),
    );
  }

  /** Throws if one of its tests fails, or its `when` has a mistake. */
  async test(grammar: CompiledGrammar, waiter = ALWAYS_WAITING): Promise<CompiledGrammar> {
    const { tests, when } = grammar.source;
    if (tests?.length || when !== undefined) await this.holdings.compiler.run(waiter, 'test', grammar);
    return grammar;
  }

  /** Whether a built-in or a mounted grammar has this ID. */
  isFixedId(id: string): boolean {
    return this.mountedById.has(id) || builtinNameOfId(id) !== undefined;
  }

  notFound(reference: string): MaxmunchError {
    if (reference === AUTO) return ONLY_FOR_RECORDS;
    const names = this.fixedNames;
    const hint =
      didYouMean(reference, names) ?? `Use an ID from POST /v1/grammars, a stored name, or one of ${names.join(', ')}.`;
    return new MaxmunchError('grammar-not-found', `There is no grammar "${reference.slice(0, 100)}". ${hint}`);
  }

  private findId(id: string, waiter: Waiter): Promise<CompiledGrammar> {
    const { cache, store, compiler } = this.holdings;
    return cache.get(id, waiter, async (waiters) => {
      const stored = await store.read(id);
      if (stored) return this.build(id, waiters, JSON.stringify(stored));
      const earlier = earlierBuiltinText(id);
      if (earlier !== undefined) return compiler.compileReserved(earlier);
      const found = this.mountedById.get(id) ?? builtinGrammar(builtinNameOfId(id) ?? '');
      return found ?? Promise.reject(this.notFound(id));
    });
  }

  private findMounted(name: string, file: GrammarFile): Promise<CompiledGrammar> {
    const grammar =
      this.mounted.get(name) ??
      compileWithFiles(
        file,
        this.holdings.limits,
        ({ path, text, ...origin }) => this.compileText(text, origin, this.own),
        (reference) => this.findBase(reference, ALWAYS_WAITING),
      );
    this.mounted.set(name, grammar);
    return grammar;
  }

  private referencesOf(list: string | string[]): string[] {
    return typeof list === 'string' && this.files.has(list) ? [list] : referencesIn(list);
  }

  private isReference(grammar: string | object): grammar is string {
    return typeof grammar === 'string' && (this.files.has(grammar) || !/[:{\n]/.test(grammar));
  }

  private async listOf(listed: Listed[], waiter: Waiter): Promise<CompiledGrammar> {
    const { cache, compiler } = this.holdings;
    const { items, finish } = planList(listed);
    if (!items) return finish();
    const key = keyOfText(
      JSON.stringify(
        listed.map((item) => item === AUTO || [item.reference, item.grammar.source.name, item.grammar.id]),
      ),
    );
    return finish(await cache.get(key, waiter, (waiters) => compiler.run(waiters, 'compileList', items)));
  }

  /** What it extends, if the compiler would take a built-in for that stored name. */
  private olderBaseIn(text: string): string | undefined {
    const { olderThanBuiltins, limits } = this.holdings;
    if (![...olderThanBuiltins].some((name) => text.includes(name))) return undefined;
    const data = readGrammarText(text, new Budget(limits), []);
    const name = isRecord(data) ? String(data.extends) : '';
    return olderThanBuiltins.has(name) ? name : undefined;
  }

  private async findBase(reference: string, waiter: Waiter): Promise<CompiledGrammar | undefined> {
    try {
      return await this.find(reference, waiter);
    } catch (error) {
      if (codeOf(error) === 'grammar-not-found') return undefined;
      throw error;
    }
  }

  private compileText(text: string, origin: Origin, waiter: Waiter): Promise<CompiledGrammar> {
    const key = keyOfText(text, origin);
    return this.holdings.cache.get(key, waiter, (waiters) => this.build(key, waiters, text, origin));
  }

  private build(key: string, waiter: Waiter, text: string, origin?: Origin): Promise<CompiledGrammar> {
    const { cache, compiler } = this.holdings;
    return cache.isPinned(key) ? compiler.compileReserved(text, origin) : compiler.run(waiter, 'compile', text, origin);
  }
}

function keyOfText(text: string, { from, base, imports = {} }: Origin = {}): string {
  const hash = createHash('sha256').update(JSON.stringify(imports)).update(text);
  return `${from ?? ''}/${base ? grammarId(base) : ''}/${hash.digest('base64')}`;
}
