import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { Budget, DEFAULT_LIMITS } from '../../common/limits.js';
import { grammarId } from '../../compiler/grammar/canonical.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { ProblemList } from '../../compiler/grammar/problem-list.js';
import { validateGrammar } from '../../compiler/grammar/validate.js';
import type { NameStore } from './name-store.js';

/** Keeps the sources of grammars by ID. Tables are never stored, so their layout stays free to change. */
export interface GrammarStore {
  /** Resolves once the grammar is durable: to true if it is new, to false if a sound copy was there. */
  create(id: string, grammar: Grammar): Promise<boolean>;
  /** A fault of this entry alone, such as `grammar-damaged`, has a code that starts with `grammar-`. */
  read(id: string): Promise<Grammar | undefined>;
  /** Resolves to whether there was such a grammar. */
  delete(id: string): Promise<boolean>;
  /** All IDs, sorted. */
  ids(): Promise<string[]>;
  /** For a store that other processes change. Resolves to a function that ends the watch. */
  watch?(listener: StoreListener): Promise<() => void>;
}

export interface Stores {
  store: GrammarStore;
  names: NameStore;
}

export interface StoreListener {
  deleted(id: string): void;
  mayHaveMissed(): Promise<void>;
}

const FORMAT_VERSION = 1;
/** A grammar that is over today's limits is not damaged. */
const NO_LIMITS = { ...DEFAULT_LIMITS, grammarBytes: Infinity, rules: Infinity, literals: Infinity, nesting: Infinity };

export function encodeStored(id: string, grammar: Grammar): string {
  return `${JSON.stringify({ format: FORMAT_VERSION, id, grammar })}\n`;
}

export function decodeStored(id: string, text: string): Grammar {
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw damagedError(id, `it is not JSON (${messageOf(error)})`);
  }
  if (isRecord(stored) && typeof stored.format === 'number' && stored.format > FORMAT_VERSION) {
    const message = `The grammar ${id} is stored in format ${stored.format}, by a later release; this one reads format ${FORMAT_VERSION}.`;
    throw new MaxmunchError('grammar-format-unknown', message);
  }
  if (!isRecord(stored) || stored.format !== FORMAT_VERSION || !isRecord(stored.grammar)) {
    throw damagedError(id, 'its format version or its grammar is missing');
  }
  // The ID is a hash of the grammar, so it also serves as a checksum.
  const grammar = stored.grammar as unknown as Grammar;
  if (!hasId(grammar, id)) throw damagedError(id, 'its content no longer matches its ID');
  if (!hasShape(grammar)) throw damagedError(id, 'a key that its ID does not cover, such as "name", is not as it was');
  return grammar;
}

function hasShape(grammar: Grammar): boolean {
  const problems = new ProblemList();
  try {
    validateGrammar(grammar, problems, new Budget(NO_LIMITS));
    problems.throwIfAny();
    return true;
  } catch {
    return false;
  }
}

function hasId(grammar: Grammar, id: string): boolean {
  try {
    return grammarId(grammar) === id;
  } catch {
    return false;
  }
}

function damagedError(id: string, reason: string): MaxmunchError {
  return new MaxmunchError(
    'grammar-damaged',
    `The stored grammar ${id} is damaged: ${reason}. Post it again to repair it.`,
  );
}

/** A damaged copy counts as none, so that posting the grammar again repairs it. */
export async function readIfSound(store: GrammarStore, id: string): Promise<Grammar | undefined> {
  try {
    return await store.read(id);
  } catch (error) {
    if (codeOf(error) === 'grammar-damaged') return undefined;
    throw error;
  }
}
