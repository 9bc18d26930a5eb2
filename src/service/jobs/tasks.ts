// A task is the work on one part of a job's input. It is plain data and leaves nothing behind, so any thread can do it.
import type { CompiledGrammar } from '../../compiler/compile.js';
import type { Summary } from '../../runtime/summary.js';
import type { Pages } from './pages.js';
import { type RecordsFound, type RecordsTask, writeRecords } from './records-task.js';
import { type DocumentsTask, type TextFound, type TextTask, writeDocuments, writeText } from './token-tasks.js';

export type Task = TextTask | DocumentsTask | RecordsTask;
export type Found<T extends Task> = T extends TextTask ? TextFound : T extends RecordsTask ? RecordsFound : Summary;

/** Yields output, as an Output does. */
export function begin(task: Task, input: Pages): Generator<Uint8Array, unknown> {
  if (task.kind === 'text') return writeText(task, input);
  return task.kind === 'documents' ? writeDocuments(task, input) : writeRecords(task, input);
}

/** The task with each of its grammars passed through a function. */
export function withGrammars(task: Task, change: (grammar: CompiledGrammar) => CompiledGrammar): Task {
  const grammar = change(task.grammar);
  if (task.kind !== 'records' || !task.options.masking) return { ...task, grammar };
  const { masking } = task.options;
  const finders = masking.finders.map(({ search, tokens, ...finder }) => ({
    ...finder,
    tokens: tokens && { ...tokens, grammar: change(tokens.grammar) },
    search: search && { ...search, grammar: change(search.grammar) },
  }));
  return { ...task, grammar, options: { ...task.options, masking: { ...masking, finders } } };
}

/** One for each kernel that the task needs. */
export function grammarsOf(task: Task): CompiledGrammar[] {
  const finders = (task.kind === 'records' && task.options.masking?.finders) || [];
  const others = finders.flatMap(({ tokens, search }) => [tokens?.grammar, search?.grammar]);
  // A list has one of its formats' kernels at a time, whose tables may be larger than its own.
  if (task.grammar.list) others.push(task.grammar, task.grammar);
  return [task.grammar, ...others.filter((grammar) => grammar !== undefined)];
}
