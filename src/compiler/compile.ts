import type { Warning } from '../common/errors.js';
import { Budget, type Limits } from '../common/limits.js';
import { utf8Length } from '../common/utf8.js';
import { buildNfaStage, checkLazyExceptions, type NfaStage, withDfa } from './automata/build.js';
import { minimize } from './automata/hopcroft.js';
import { findWarnings } from './automata/warnings.js';
import { grammarId } from './grammar/canonical.js';
import { CONVERSIONS, type Conversion, type Grammar } from './grammar/grammar.js';
import type { Kind } from './grammar/kinds.js';
import { readGrammarText } from './grammar/read.js';
import { resolveGrammar } from './grammar/resolve.js';
import { Endings } from './tables/endings.js';
import { fieldSetOf } from './tables/field-records.js';
import { fuse } from './tables/fused-table.js';
import { groupFindersOf } from './tables/group-finders.js';
import { buildImage, type TableOptions } from './tables/image.js';

export interface Stats {
  nfaStates: number;
  dfaStates: number;
  minimalStates: number;
  byteClasses: number;
  tableBytes: number;
}

/** Plain data, so that it can cross from a worker thread. */
export interface CompiledGrammar {
  id: string;
  source: Grammar;
  types: string[];
  kinds: Kind[];
  modeNames: string[];
  /** The conversions that some rule uses. */
  conversions: Conversion[];
  /** The longest type name as JSON, with its channel's, which the kernel's output must have room for. */
  longestTypeBytes: number;
  /** What is found by automata that are built as the text calls for them. */
  lazy: { tokens: boolean; groups: boolean; isGrok: boolean };
  stats: Stats;
  warnings: Warning[];
  image: Uint8Array;
  /** Only for a list of grammars, which reads records and gives no tokens: see src/logs/formats/. */
  list?: GrammarList;
}

export interface GrammarList {
  /** One without `grammar` is the built-in of its name, whose tables are unpacked when a record calls for them. */
  formats: { name: string; grammar?: CompiledGrammar }[];
  /** Where its JSON formats have their messages. Without any such format it is undefined. */
  textPaths?: string[];
  hasHeaders: boolean;
  hasAuto: boolean;
  /** Those of its grammars, and `auto`, with commas. `auto` by itself has none. */
  ids?: string;
}

export interface CompileOptions extends TableOptions {
  limits?: Limits;
  /** What `extends` names, if that is no built-in. */
  base?: Grammar;
  /** The tables are smaller, and cannot tokenize. Their groups are found lazily, since few texts need any. */
  onlyForSearch?: boolean;
}

/** Compiles a grammar, given as data or as its text. */
export function compileGrammar(
  input: unknown,
  options: CompileOptions = {},
  budget = new Budget(options.limits),
): CompiledGrammar {
  const ofText: Warning[] = [];
  const data = typeof input === 'string' ? readGrammarText(input, budget, ofText) : input;
  return withWarnings(ofText, compileData(data, options, budget));
}

export function withWarnings(first: Warning[], compiled: CompiledGrammar): CompiledGrammar {
  return { ...compiled, warnings: [...first, ...compiled.warnings] };
}

export function compileData(data: unknown, options: CompileOptions, budget: Budget): CompiledGrammar {
  return compileNfaStage(buildNfaStage(resolveGrammar(data, budget, options.base), budget), options);
}

export function compileNfaStage(stage: NfaStage, options: CompileOptions = {}): CompiledGrammar {
  const { grammar, types, kinds, nfa, alphabet } = stage;
  const { budget } = nfa;
  const automata = grammar.source.dfa === 'lazy' ? undefined : withDfa(stage);
  if (!automata) checkLazyExceptions(grammar, budget);
  const dfa = automata && minimize(automata.dfa, budget);
  const endings = new Endings(grammar, stage, dfa !== undefined && options.kindTags !== false);
  const tokens = dfa ? { dfa, table: fuse(dfa, endings, budget, options.onlyForSearch) } : { nfa: stage, alphabet };

  const groupsOfKind = groupFindersOf(
    stage,
    options.groupPlaces !== false,
    !dfa || options.onlyForSearch === true,
    budget,
  );
  const fields = fieldSetOf(grammar, kinds);
  const isGrok = grammar.grok !== undefined;
  const indentation = grammar.source.indentation &&
    stage.indentation && { source: grammar.source.indentation, kinds: stage.indentation };
  const image = buildImage(
    { tokens, types, fields, isGrok, indentation, endings, entries: stage, groupsOfKind, options },
    budget,
  );
  const programs = [...groupsOfKind.values()].flatMap((finders) => finders.programs ?? []);

  return {
    id: grammarId(grammar.source),
    source: grammar.source,
    types,
    kinds,
    modeNames: grammar.modes.map(({ name }) => name),
    conversions: CONVERSIONS.filter((conversion) => kinds.some(({ convert }) => convert === conversion)),
    longestTypeBytes: Math.max(
      ...kinds.map(({ type, channel = '' }) => utf8Length(JSON.stringify(types[type] + channel))),
    ),
    lazy: { tokens: !dfa, groups: programs.length > 0, isGrok },
    stats: {
      nfaStates: programs.reduce((sum, program) => sum + program.nfa.size, nfa.size),
      dfaStates: automata?.dfa.stateCount ?? 0,
      minimalStates: dfa?.stateCount ?? 0,
      byteClasses: (dfa ?? stage).alphabet.classes.count,
      tableBytes: image.length,
    },
    warnings: grammar.grok?.warnings ?? findWarnings(grammar, automata),
    image,
  };
}
