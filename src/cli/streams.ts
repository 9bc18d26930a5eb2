import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import type { Chunks } from '../io/chunks.js';
import { decompress } from '../io/decompress.js';
import { standardWriter, type Writer } from '../io/writers.js';
import type { Send } from '../runtime/output.js';
import { tell } from './notices.js';
import { Progress } from './progress.js';

export const STANDARD_INPUT = '-';
const READ_BYTES = 128 * 1024;

/** Nobody reads the output any more, as after `| head`. That is no failure. */
export class OutputClosed extends Error {}

let writeToStdout: Writer | undefined;

export const sendToStdout: Send = async (bytes) => {
  writeToStdout ??= standardWriter(process.stdout);
  try {
    for (let done = 0; done < bytes.length; ) done += await writeToStdout(done === 0 ? bytes : bytes.subarray(done));
  } catch (error) {
    if (codeOf(error) === 'EPIPE' || codeOf(error) === 'ERR_STREAM_DESTROYED') throw new OutputClosed();
    throw new MaxmunchError('output-failed', `The output cannot be written: ${messageOf(error)}`);
  }
};

export interface FilterInput {
  file: string;
  /** Undefined for a pipe or a terminal. */
  size?: number;
  chunks: Chunks;
  send: Send;
  warn(message: string): void;
}

/** Runs a filter over each file in turn. One that fails is reported, and the others are still read. */
export async function forEachInput(files: string[], filter: (input: FilterInput) => Promise<void>): Promise<void> {
  for (const file of files.length > 0 ? files : [STANDARD_INPUT]) {
    const name = file === STANDARD_INPUT ? 'standard input' : file;
    try {
      await filterOne(file, name, filter);
    } catch (error) {
      if (codeOf(error) === undefined || codeOf(error) === 'output-failed') throw error;
      tell(`maxmunch: ${name}: ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
}

/** Into one buffer and on this thread: fresh buffers and a hand-over for each read cost as much as a scan does. */
function* readFile(file: string): Generator<Uint8Array> {
  const descriptor = file === STANDARD_INPUT ? 0 : openSync(file, 'r');
  const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  try {
    for (let length = readSync(descriptor, buffer); length > 0; length = readSync(descriptor, buffer))
      yield buffer.subarray(0, length);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

async function filterOne(file: string, name: string, filter: (input: FilterInput) => Promise<void>): Promise<void> {
  const stats = file === STANDARD_INPUT ? fstatSync(0) : statSync(file);
  const stream = stats.isFile() ? undefined : file === STANDARD_INPUT ? process.stdin : createReadStream(file);
  // An error on opening comes before anyone reads, and is thrown again to the reader.
  const source = stream ?? readFile(file);
  stream?.on('error', () => {});
  const progress = stats.isFile() && process.stderr.isTTY ? new Progress(name, stats.size) : undefined;
  const counted = async function* (): Chunks {
    for await (const chunk of source) {
      progress?.advance(chunk.length);
      yield chunk;
    }
  };
  try {
    await filter({
      file,
      size: stats.isFile() ? stats.size : undefined,
      chunks: decompress(counted(), undefined),
      send(bytes) {
        if (process.stdout.isTTY) progress?.clear();
        return sendToStdout(bytes);
      },
      warn(message) {
        progress?.clear();
        tell(`maxmunch: ${name}: warning: ${message}`);
      },
    });
  } finally {
    progress?.clear();
    if (Symbol.iterator in source) source.return(undefined);
    else source.destroy();
  }
}
