// The one place that touches WebAssembly. A kernel is an instance with a memory of its own which holds one grammar's
// tables and what it has learnt of them. Work borrows it for a part of a text, so all the jobs of a thread share it.

import kernelCode from '#kernel';
import { type HostCalls, type KernelCalls, LIST } from '../common/kernel-border.js';
import { CELLS, IMAGE, KIND_BYTES, KIND_WANTED, KINDS_FIELD, TABLES_END_FIELD } from '../compiler/tables/layout.js';
import { BATCH_CAPACITY, BATCH_ENDS, BATCH_KINDS, BATCH_STARTS, BATCH_TYPES } from './protocol.js';

export interface MemoryViews {
  bytes: Uint8Array;
  tallies: BigUint64Array;
  words: Int32Array;
  kinds: Uint16Array;
  types: Uint16Array;
  starts: Uint32Array;
  ends: Uint32Array;
}

/** For work that needs no grammar. Its header is all zeros. */
export const NO_TABLES = new Uint8Array(CELLS - IMAGE);

const MIB = 1024 * 1024;
/** About what a kernel touches besides its tables. */
export const KERNEL_WORK_BYTES = 2 * MIB;
/** Masking may need the same tables in several kernels at once. More than this are left only by costly jobs. */
const MOST_IDLE_ALIKE = 4;
/** Beyond this many, one that is out of use is given other tables rather than a new one made: fresh pages are costly. */
const IDLE_BEFORE_REUSE = 16;
const OUT_OF_USE_MS = 5000;
const MOST_IDLE_BYTES = 256 * MIB;
// Memory never shrinks, so a kernel that a long token or larger tables have inflated is not worth keeping.
const MOST_BYTES_BEYOND_IMAGE = 16 * MIB;

let wasmModule: WebAssembly.Module | undefined;
/** The longest idle first. */
const idle: Kernel[] = [];
let idleBytes = 0;

function kernelModule(): WebAssembly.Module {
  if (wasmModule) return wasmModule;
  // A built module may have imported it as a file.
  const given = kernelCode();
  wasmModule = given instanceof WebAssembly.Module ? given : new WebAssembly.Module(given);
  return wasmModule;
}

/** For as soon as a module is loaded: an edge runtime may compile WebAssembly then, and never later. */
export function prepareKernels(): void {
  try {
    kernelModule();
  } catch {
    // The first scan says why.
  }
}

export class Kernel {
  readonly call: KernelCalls;
  /** What the work that has it answers to its calls. Only log records need any. */
  host: Partial<HostCalls> = {};
  /** With the caches that lie behind the image. */
  imageEnd = 0;
  private currentViews: MemoryViews;
  private purpose?: string;
  private idleSince = 0;

  private constructor(private image: Uint8Array) {
    const host: HostCalls = {
      drainOutput: () => this.host.drainOutput?.(),
      digest: (...call) => this.host.digest?.(...call),
      layOutTime: (...call) => this.host.layOutTime?.(...call),
      zoneOffset: (zone, seconds, field) => this.host.zoneOffset?.(zone, seconds, field) ?? 0,
      findCopies: (start, end) => this.host.findCopies?.(start, end) ?? 0,
      maskCopies: (start, end) => this.host.maskCopies?.(start, end) ?? 0,
    };
    this.call = new WebAssembly.Instance(kernelModule(), { host: { ...host } }).exports as unknown as KernelCalls;
    this.currentViews = this.load(image);
  }

  static acquire(image: Uint8Array, purpose?: string): Kernel {
    const index = idle.findLastIndex((kernel) => kernel.holds(image, purpose));
    if (index >= 0) return Kernel.wake(index);
    const reuses = idle.length >= IDLE_BEFORE_REUSE && idle[0].idleSince < performance.now() - OUT_OF_USE_MS;
    const kernel = reuses ? Kernel.wake(0) : new Kernel(image);
    if (reuses) kernel.currentViews = kernel.load(image);
    kernel.purpose = purpose;
    return kernel;
  }

  /** Lets go of those that nothing has used for so long. */
  static dropIdle(ms: number): void {
    while (idle.length > 0 && idle[0].idleSince <= performance.now() - ms) Kernel.wake(0);
  }

  release(): void {
    this.host = {};
    if (this.views.bytes.length - this.imageEnd > MOST_BYTES_BEYOND_IMAGE) return;
    let alike = 0;
    for (const other of idle) alike += Number(other.holds(this.image, this.purpose));
    if (alike >= MOST_IDLE_ALIKE) return;
    this.idleSince = performance.now();
    idle.push(this);
    idleBytes += this.size;
    while (idle.length > 1 && idleBytes > MOST_IDLE_BYTES) Kernel.wake(0);
  }

  private holds(image: Uint8Array, purpose?: string): boolean {
    return this.image === image && this.purpose === purpose;
  }

  private get size(): number {
    return this.imageEnd - IMAGE + KERNEL_WORK_BYTES;
  }

  private static wake(index: number): Kernel {
    const kernel = idle[index];
    // Unlike splice, this makes no array, which counts for a short text.
    for (let at = index + 1; at < idle.length; at++) idle[at - 1] = idle[at];
    idle.pop();
    idleBytes -= kernel.size;
    return kernel;
  }

  private load(image: Uint8Array): MemoryViews {
    this.image = image;
    const header = new DataView(image.buffer, image.byteOffset);
    this.imageEnd = image === NO_TABLES ? CELLS : header.getInt32(TABLES_END_FIELD - IMAGE, true);
    this.call.prepare(this.imageEnd);
    const views = viewsOf(this.call.memory);
    views.bytes.set(image, IMAGE);
    return views;
  }

  /** Ask again after any call: when the memory grows, the old views become empty. */
  get views(): MemoryViews {
    if (this.currentViews.bytes.length === 0) this.currentViews = viewsOf(this.call.memory);
    return this.currentViews;
  }

  markWanted(wanted: readonly (boolean | number)[]): void {
    const { words } = this.views;
    for (let kind = 0; kind < wanted.length; kind++)
      words[(this.kindRecord(kind) + KIND_WANTED) / 4] = Number(wanted[kind]);
  }

  /** The contents of one of the kernel's lists. They are good until its next call. */
  contentsOf(list: number): Uint8Array {
    const { bytes, words } = this.views;
    return bytes.subarray(words[list / 4 + LIST.start], words[list / 4 + LIST.end]);
  }

  /** The same as 32-bit words. */
  wordsOf(list: number): Int32Array {
    const { words } = this.views;
    return words.subarray(words[list / 4 + LIST.start] / 4, words[list / 4 + LIST.end] / 4);
  }

  kindRecord(kind: number): number {
    return this.views.words[KINDS_FIELD / 4] + kind * KIND_BYTES;
  }
}

function viewsOf({ buffer }: WebAssembly.Memory): MemoryViews {
  return {
    bytes: new Uint8Array(buffer),
    tallies: new BigUint64Array(buffer),
    words: new Int32Array(buffer),
    kinds: new Uint16Array(buffer, BATCH_KINDS, BATCH_CAPACITY),
    types: new Uint16Array(buffer, BATCH_TYPES, BATCH_CAPACITY),
    starts: new Uint32Array(buffer, BATCH_STARTS, BATCH_CAPACITY),
    ends: new Uint32Array(buffer, BATCH_ENDS, BATCH_CAPACITY),
  };
}
