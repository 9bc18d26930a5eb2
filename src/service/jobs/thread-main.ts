// A thread that does the tasks that scan-thread.ts hands it.

import { parentPort } from 'node:worker_threads';
import { type ErrorData, errorData, MaxmunchError } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { lowerThreadPriority } from '../../io/turns.js';
import { type Pages, recycle } from './pages.js';
import { Seats } from './seats.js';
import { type Task, withGrammars } from './tasks.js';
import { tidyUp } from './tidy.js';
import { WorkHere } from './work.js';

export type Order =
  | 'tidy'
  | { id: number; stop: true }
  | {
      id: number;
      /** With the first step. Each grammar of the task is either whole or, if this thread has it, just an ID. */
      start?: { task: Task; input: Pages; forget: string[] };
      spare: ArrayBuffer[];
    };

export interface Report {
  id: number;
  output: Pages;
  ending?: { found: unknown } | { error: ErrorData } | { crash: unknown };
  /** It goes back with the ending. */
  input?: Pages;
}

const grammars = new Map<string, CompiledGrammar>();
const underWay = new Map<number, { work: WorkHere; input: Pages }>();
const seats = new Seats<'here'>();

function whole(grammar: CompiledGrammar): CompiledGrammar {
  if (grammar.image) grammars.set(grammar.id, grammar);
  return grammars.get(grammar.id) ?? grammar;
}

async function follow(order: Order): Promise<void> {
  if (order === 'tidy') return tidyUp();
  if ('stop' in order) return underWay.get(order.id)?.work.stop();
  const { id, start, spare } = order;
  recycle(spare);
  if (start) {
    underWay.set(id, { work: new WorkHere(withGrammars(start.task, whole), start.input), input: start.input });
    for (const grammar of start.forget) grammars.delete(grammar);
  }
  const known = underWay.get(id);
  if (!known) throw new Error(`The task ${id} is over.`);
  const { output, ending } = await seats.use(() => known.work.step());
  const report: Report = { id, output, ending: ending && 'error' in ending ? portable(ending.error) : ending };
  if (ending) {
    report.input = known.input;
    underWay.delete(id);
  }
  parentPort?.postMessage(report, [...output.buffers, ...(report.input?.buffers ?? [])]);
}

function portable(error: unknown): Report['ending'] {
  return error instanceof MaxmunchError ? { error: errorData(error) } : { crash: error };
}

lowerThreadPriority();
seats.add('here', 1);
parentPort?.on('message', follow);
parentPort?.postMessage('ready');
