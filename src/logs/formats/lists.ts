// Wherever records take a grammar they take a list, and `auto` is the list of the built-in formats.
import { AUTO_FORMATS } from '#builtin-tables';
import { MaxmunchError } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { fieldsOf, type Grammar } from '../../compiler/grammar/grammar.js';
import { AUTO, builtinIndex, prebuiltGrammar } from '../../io/builtins.js';

/** One without a source is the built-in of its name. */
export interface ListItem {
  name: string;
  source?: Grammar;
}

/** `reference` names it, unless it has a name of its own. */
export type Listed = typeof AUTO | { reference: string; grammar: CompiledGrammar };

const MOST_LISTED = 64;

export function referencesIn(list: string | readonly string[]): string[] {
  const references = [list].flat().flatMap((part) => part.split(',').map((reference) => reference.trim()));
  if (references.length > 0 && references.length <= MOST_LISTED && !references.includes('')) return references;
  throw new MaxmunchError(
    'invalid-request',
    `A list needs from 1 to ${MOST_LISTED} grammars, with a comma between each two.`,
  );
}

/** What has to be compiled for these, if anything; and a way to the grammar that records take. */
export function planList(listed: Listed[]): {
  items?: ListItem[];
  finish(compiled?: CompiledGrammar): CompiledGrammar;
} {
  const [first] = listed;
  if (listed.length === 1 && (first === AUTO || !needsList(first.grammar)))
    return { finish: () => (first === AUTO ? prebuiltGrammar(AUTO) : first.grammar) };
  const formats = listed.flatMap((item) => (item === AUTO ? AUTO_FORMATS.map((name) => ({ name })) : [formatOf(item)]));
  return {
    items: formats.map(({ name, grammar }: Format) => ({ name, source: grammar?.source })),
    finish(compiled) {
      if (!compiled?.list) throw new Error('A list has to be compiled first.');
      const ids = listed.map((item) => (item === AUTO ? AUTO : item.grammar.id)).join();
      return { ...compiled, list: { ...compiled.list, formats, ids } };
    },
  };
}

/** A reference to just this grammar or list, whatever becomes of any name. */
export function idsOf({ id, list }: CompiledGrammar): string {
  return list ? (list.ids ?? AUTO) : id;
}

type Format = NonNullable<CompiledGrammar['list']>['formats'][number];

function formatOf({ reference, grammar }: Exclude<Listed, string>): Format {
  const name = grammar.source.name ?? reference;
  return Object.hasOwn(builtinIndex(), name) && builtinIndex()[name].id === grammar.id ? { name } : { name, grammar };
}

/** Only a list reads the members of JSON records and the columns under a header. */
function needsList({ source }: CompiledGrammar): boolean {
  return source.when !== undefined || [...fieldsOf(source).values()].some(({ header }) => header);
}

export function grammarOfFormat({ name, grammar }: Format): CompiledGrammar {
  return grammar ?? prebuiltGrammar(name);
}

/** The grammars that have one of these types, in the order of the list. */
export function grammarsWith(grammar: CompiledGrammar, types: string[]): CompiledGrammar[] {
  const has = (own: string[]): boolean => types.some((type) => own.includes(type));
  const formats = grammar.list?.formats.filter((format) => has((format.grammar ?? builtinIndex()[format.name]).types));
  return formats?.map(grammarOfFormat) ?? (has(grammar.types) ? [grammar] : []);
}
