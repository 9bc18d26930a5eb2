// Divides --max-memory-bytes. The work under way is counted ahead (memory.ts). Caches and garbage are not, so the process's
// real size is watched too.

import type { Limits } from '../common/limits.js';
import type { MemoryBudget } from './memory.js';

const MIB = 1024 * 1024;
/** Node and the code, with the garbage that reading sockets leaves. */
const PROCESS_BYTES = 170 * MIB;
/** A thread's heap, code and usual kernels. */
const THREAD_BYTES = 60 * MIB;
const LEAST_WORK_BYTES = 16 * MIB;
const SMALL_WORK_BYTES = LEAST_WORK_BYTES / 2;
const LEAST_COMPILE_HEAP_BYTES = 64 * MIB;
/** With less than this share of the budget left, what can be spared is given back, and little work is let in. */
const TIGHT_SHARE = 0.2;
/** The allocator keeps what is freed, for the next time. So tidying again is of use only if the process has grown by this. */
const GROWTH_BYTES = 2 * MIB;
const WATCH_MS = 25;
const PARKED_AFTER_TICKS = 1000 / WATCH_MS;
/** Collecting garbage takes no more than this share of the time, however little it frees. */
const TIDYING_SHARE = 0.1;

export interface MemoryPlan {
  threads: number;
  workBytes: number;
  limits: Limits;
}

export function planMemory(limits: Limits, wantedThreads: number, coversCompiles: boolean): MemoryPlan {
  const free = limits.memoryBytes - PROCESS_BYTES;
  const threads = Math.min(wantedThreads, Math.max(1, Math.floor((2 * free) / 3 / THREAD_BYTES)));
  const rest = Math.max(free - threads * THREAD_BYTES, 2 * LEAST_WORK_BYTES);
  const heapBytes = coversCompiles ? Math.max(free, LEAST_COMPILE_HEAP_BYTES) : Infinity;
  return {
    threads,
    // Its garbage, and the gaps that this leaves in the allocator, are about twice as much again.
    workBytes: Math.max(Math.floor(rest / 4), LEAST_WORK_BYTES),
    limits: {
      ...limits,
      cacheBytes: Math.min(limits.cacheBytes, Math.floor((3 * rest) / 4)),
      compileHeapBytes: Math.min(limits.compileHeapBytes, heapBytes),
    },
  };
}

/** Returns a function that ends the watch. */
export function watchMemory({ limits, workBytes }: MemoryPlan, budget: MemoryBudget, tidyUp: () => void): () => void {
  let nextTidying = 0;
  let tidiedSize = 0;
  let wasBusy = false;
  const parkedBytes = parkedBytesOf(budget);
  const timer = setInterval(() => {
    const size = process.memoryUsage.rss();
    const isTight = size > (1 - TIGHT_SHARE) * limits.memoryBytes;
    budget.resize(Math.min(workBytes, parkedBytes() + (isTight ? LEAST_WORK_BYTES : Infinity)));
    if (!isTight) tidiedSize = 0;
    wasBusy ||= budget.used > SMALL_WORK_BYTES;
    const isOfUse = size > tidiedSize + GROWTH_BYTES || (wasBusy && budget.used === 0);
    const start = performance.now();
    if (!isTight || !isOfUse || start < nextTidying) return;
    tidyUp();
    [tidiedSize, wasBusy] = [size, budget.used > SMALL_WORK_BYTES];
    nextTidying = start + (performance.now() - start) / TIDYING_SHARE;
  }, WATCH_MS).unref();
  return () => clearInterval(timer);
}

/**
 * To be asked at each tick. What is held while nobody gets in for long belongs to requests that wait for their clients or
 * sinks. It makes no garbage, and a few of them must not take all the room of a process that is tight.
 */
function parkedBytesOf(budget: MemoryBudget): () => number {
  let [parked, ticks, admissions] = [0, 0, 0];
  return () => {
    ticks = budget.waiting > 0 && budget.admissions === admissions ? ticks + 1 : 0;
    admissions = budget.admissions;
    parked = ticks >= PARKED_AFTER_TICKS ? budget.used : Math.min(parked, budget.used);
    return parked;
  };
}
