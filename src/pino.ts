// maxmunch/pino: `records` as a pino transport.
// biome-ignore lint/suspicious/noTsIgnore: it is for the declarations, in a project without Node's types
/** @ts-ignore */
import type { Transform, TransformCallback } from 'node:stream';
import sonicBoom from 'sonic-boom';
import { codeOf } from './common/errors.js';
import type { GrokSource } from './importers/grok/import.js';
import { checkOptions } from './library/options.js';
import { OPTION_SHAPES } from './library/records/job.js';
import type { RecordOptions } from './library/records/options.js';
import { RecordStream } from './library/records/stream.js';
import type { Grammar } from './library/types.js';

export interface TransportOptions extends RecordOptions {
  /** By default `log`. */
  grammar?: Grammar | GrokSource | string | readonly (Grammar | GrokSource | string)[];
  /** A file to append to, or a file descriptor. By default the next stage of a pino pipeline, or standard output. */
  destination?: string | number;
  /** Makes the file's folder. */
  mkdir?: boolean;
}

const STANDARD_OUTPUT = 1;

export default function transport(options: TransportOptions = {}): Transform {
  // pino and its thread add these to the options.
  const { pinoWillSendConfig, $context, levels, dedupe, ...own } = options as TransportOptions &
    Record<string, unknown>;
  const { grammar = 'log', destination, mkdir, ...rest } = own;
  checkOptions<object>({ ...rest, mkdir }, { ...OPTION_SHAPES, mkdir: 'boolean', grammar: [], destination: [] });
  const isPlace = typeof destination === 'string' ? destination !== '' : Number.isInteger(destination);
  if (destination !== undefined && !isPlace)
    throw new TypeError('The option "destination" can only be a path or a file descriptor.');
  return new Transport(grammar, { ...rest, input: rest.input ?? 'ndjson' }, destination, mkdir);
}

/** It writes synchronously: at an exit pino waits until the transport has taken each line, and no longer. */
class Transport extends RecordStream {
  private file?: sonicBoom.SonicBoom;
  private readonly ownsFile: boolean;

  constructor(grammar: unknown, options: RecordOptions, destination?: string | number, mkdir?: boolean) {
    super(grammar, options);
    this.ownsFile = typeof destination === 'string';
    if (destination !== undefined) this.open(destination, mkdir);
  }

  private get isPipedOn(): boolean {
    return !this.file && this.readableFlowing !== null;
  }

  private open(dest: string | number, mkdir?: boolean): sonicBoom.SonicBoom {
    this.file = new sonicBoom.SonicBoom({ dest, mkdir, sync: true, contentMode: 'buffer' });
    // As with pino itself, a reader that has gone, such as head, is no reason to stop the service.
    return this.file.on('error', (error) => {
      if (codeOf(error) === 'EPIPE') this.deliver = () => {};
      else this.destroy(error);
    });
  }

  protected override deliver(bytes: Buffer): void {
    if (this.isPipedOn) super.deliver(bytes);
    // Its types do not know of contentMode.
    else (this.file ?? this.open(STANDARD_OUTPUT)).write(bytes as unknown as string);
  }

  override _flush(done: TransformCallback): void {
    super._flush((error) => {
      // pino waits for "close", which comes only once the readable side has ended too.
      if (!this.isPipedOn) this.resume();
      done(error);
    });
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (this.ownsFile) this.file?.destroy();
    super._destroy(error, done);
  }
}
