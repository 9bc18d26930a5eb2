// The work that a grammar or a request can make costly. It runs on the compiler's threads, under a budget.

import { Piscina } from 'piscina';
import { type ErrorData, errorData, GrammarError, MaxmunchError } from '../../common/errors.js';
import { Budget, type Limits } from '../../common/limits.js';
import { analyse } from '../../compiler/analysis/analyse.js';
import { comparePatterns } from '../../compiler/analysis/compare.js';
import { type GraphFormat, toDot, toSvg, toTable } from '../../compiler/analysis/drawing.js';
import { buildGraph, type GraphChoice } from '../../compiler/analysis/graph.js';
import { patternOf } from '../../compiler/analysis/to-pattern/pattern.js';
import { buildNfaStage } from '../../compiler/automata/build.js';
import { type CompiledGrammar, compileNfaStage } from '../../compiler/compile.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { resolveGrammar } from '../../compiler/grammar/resolve.js';
import { compileSource, type Origin } from '../../importers/dialects.js';
import { lowerThreadPriority } from '../../io/turns.js';
import { compileList } from '../../logs/formats/compile-list.js';
import type { ListItem } from '../../logs/formats/lists.js';
import { failedTests } from '../../logs/grammar-tests.js';
import { explain } from '../../runtime/explain/explain.js';
import { readJsonRequest } from '../json-request.js';

/** Answers for clients are text, so that the event loop need not serialise them. */
const TASKS = {
  compile: (limits: Limits, text: string, origin?: Origin): CompiledGrammar =>
    compileSource(text, { ...origin, limits }),

  compileList: (limits: Limits, items: ListItem[]): CompiledGrammar => compileList(items, limits),

  test(limits: Limits, grammar: CompiledGrammar): void {
    const problems = failedTests(grammar, limits);
    if (problems.length > 0) throw new GrammarError(problems);
  },

  readRequest: (_limits: Limits, text: string, names: readonly string[]): Record<string, string> =>
    readJsonRequest(text, names),

  analyse(limits: Limits, source: Grammar): string {
    const budget = new Budget(limits);
    return JSON.stringify(analyse(resolveGrammar(source, budget), budget));
  },

  compare: (limits: Limits, left: string, right: string): string =>
    JSON.stringify(comparePatterns(left, right, new Budget(limits))),

  async draw(limits: Limits, source: Grammar, choice: GraphChoice, format: GraphFormat): Promise<string> {
    const budget = new Budget(limits);
    const grammar = resolveGrammar(source, budget);
    if (format === 'regex') return patternOf(grammar, choice, budget);
    const graph = buildGraph(grammar, choice, budget);
    if (format === 'svg') return toSvg(graph, limits);
    if (format === 'table') return toTable(graph, limits);
    return format === 'dot' ? toDot(graph) : JSON.stringify(graph);
  },

  explain(limits: Limits, source: Grammar, text: string, offset?: number): string {
    const budget = new Budget(limits);
    const stage = buildNfaStage(resolveGrammar(source, budget), budget);
    return JSON.stringify(explain(stage, compileNfaStage(stage), text, limits, offset));
  },
};

export type TaskName = keyof typeof TASKS;
export type ArgumentsOf<Name extends TaskName> =
  Parameters<(typeof TASKS)[Name]> extends [Limits, ...infer Rest] ? Rest : never;
export type ValueOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task {
  name: TaskName;
  limits: Limits;
  values: unknown[];
}

/** An error loses its class and members between threads, so it crosses as data. */
export type TaskResult = { value: unknown } | { error: ErrorData };

if (Piscina.isWorkerThread) lowerThreadPriority();

export default async function runTask({ name, limits, values }: Task): Promise<TaskResult> {
  try {
    return { value: await Reflect.apply(TASKS[name], undefined, [limits, ...values]) };
  } catch (error) {
    if (error instanceof MaxmunchError) return { error: errorData(error) };
    throw error;
  }
}
