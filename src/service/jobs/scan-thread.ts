// The main thread's side of one scan thread. thread-main.ts is the other.
import { Worker } from 'node:worker_threads';
import { errorFrom } from '../../common/errors.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { packageFile } from '../../io/package-files.js';
import { noPages, type Pages, takeSpare } from './pages.js';
import { grammarsOf, type Task, withGrammars } from './tasks.js';
import type { Order, Report } from './thread-main.js';
import type { Step, Work } from './work.js';

const MOST_GRAMMARS = 128;
const MOST_TABLE_BYTES = 64 * 1024 * 1024;
/** Little of a scan's garbage lives long, and the default would keep 48 MB for it on each thread. */
const YOUNG_HEAP_MIB = 6;

export class ScanThread {
  readonly worker = new Worker(packageFile('dist/cli/thread-main.js'), {
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MIB },
  });
  /** Resolves when it has loaded its code. */
  readonly ready = new Promise<void>((resolve) => this.worker.once('message', resolve));
  /** The sizes of the grammars that the thread has, the least recently used first. */
  private readonly held = new Map<string, number>();
  private readonly awaited = new Map<number, (report: Report) => void>();
  private lastId = 0;
  /** The thread gets as many pages as its output has taken. */
  private owedPages = 0;
  private crash?: Error;

  constructor() {
    let cause: unknown;
    this.worker.on('message', (report: Report | 'ready') => report === 'ready' || this.receive(report));
    this.worker.on('error', (error) => (cause = error));
    this.worker.once('exit', () => {
      this.crash = new Error('A scan thread has stopped.', { cause });
      for (const id of this.awaited.keys()) this.fail(id);
    });
  }

  get isIdle(): boolean {
    return this.awaited.size === 0;
  }

  /** The input's pages are the thread's until the work has ended. */
  begin(task: Task, input: Pages): Work {
    const id = ++this.lastId;
    let hasBegun = false;
    return {
      step: async (): Promise<Step> => {
        const start = hasBegun ? undefined : { ...this.portable(task), input: { ...input } };
        const moved = hasBegun ? [] : input.buffers;
        if (!hasBegun) input.buffers = [];
        hasBegun = true;
        const spare = takeSpare(this.owedPages);
        this.owedPages = 0;
        const { output, ending, input: returned } = await this.ask({ id, start, spare }, [...moved, ...spare]);
        if (returned) input.buffers = returned.buffers;
        if (!ending || 'found' in ending) return { output, ending };
        return { output, ending: { error: 'error' in ending ? errorFrom(ending.error) : ending.crash } };
      },
      stop: () => this.worker.postMessage({ id, stop: true } satisfies Order),
    };
  }

  tidyUp(): void {
    this.worker.postMessage('tidy' satisfies Order);
  }

  private ask(order: Order & { id: number }, moved: ArrayBuffer[]): Promise<Report> {
    return new Promise((resolve) => {
      this.worker.postMessage(order, moved);
      this.awaited.set(order.id, resolve);
      if (this.crash) this.fail(order.id);
    });
  }

  private receive(report: Report): void {
    this.owedPages += report.output.buffers.length;
    this.awaited.get(report.id)?.(report);
    this.awaited.delete(report.id);
  }

  private fail(id: number): void {
    this.receive({ id, output: noPages(), ending: { crash: this.crash } });
  }

  private portable(whole: Task): { task: Task; forget: string[] } {
    const { held } = this;
    let hasGrown = false;
    const task = withGrammars(whole, (grammar) => {
      const { id, image } = grammar;
      const isHeld = held.delete(id);
      // The built-ins' tables are shared between the threads.
      const images = [image, ...(grammar.list?.formats.flatMap((format) => format.grammar?.image ?? []) ?? [])];
      held.set(
        id,
        images.reduce((sum, { buffer, length }) => sum + (buffer instanceof SharedArrayBuffer ? 0 : length), 0),
      );
      hasGrown ||= !isHeld;
      return isHeld ? ({ id } as CompiledGrammar) : grammar;
    });
    return { task, forget: hasGrown ? this.evict(grammarsOf(whole).length) : [] };
  }

  /** The last `kept` stay, whatever their size. */
  private evict(kept: number): string[] {
    const { held } = this;
    const evicted: string[] = [];
    let bytes = [...held.values()].reduce((sum, size) => sum + size, 0);
    for (const [id, size] of held) {
      if (held.size <= kept || (held.size <= MOST_GRAMMARS && bytes <= MOST_TABLE_BYTES)) break;
      held.delete(id);
      evicted.push(id);
      bytes -= size;
    }
    return evicted;
  }
}
