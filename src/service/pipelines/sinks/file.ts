import { constants, existsSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { Socket } from 'node:net';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { codeOf, MaxmunchError } from '../../../common/errors.js';
import { streamWriter } from '../../../io/writers.js';
import { LF } from '../../../logs/framing.js';
import { countWithin, type Records } from '../records.js';
import { filePath } from '../shapes.js';
import { type Leftovers, LOCAL_BATCH_BYTES, type Sink, sinkType, sinkUnavailable } from './sink.js';
import { StreamSink } from './stream.js';

/** A file that does not grow for this long is not in the middle of another process's write. */
const SETTLE_MS = 100;

export const file = sinkType({ path: filePath('The file or FIFO to append to.') }, ({ path }) => ({
  place: path,
  check() {
    if (!existsSync(dirname(path))) throw new Error(`The folder of the sink's file, ${dirname(path)}, does not exist.`);
  },
  open: () => fileSink(path),
}));

/** Opens the file for each part, so that it can be rotated at any time. A FIFO is kept open, or its reader would see an end. */
export function fileSink(path: string): Sink {
  const inTurn = pLimit(1);
  let fifo: { socket: Socket; sink: StreamSink } | undefined;
  return {
    batchBytes: LOCAL_BATCH_BYTES,
    get fault() {
      return fifo?.sink.fault;
    },
    async deliver(records, id) {
      try {
        if (!(await stat(path).catch(() => undefined))?.isFIFO()) return await inTurn(() => append(path, records));
        if (!fifo || fifo.socket.destroyed) {
          // Without a reader this fails, where opening for both would take the records and keep none.
          const fd = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
          const socket = new Socket({ fd, readable: false }).on('error', () => {});
          fifo = { socket, sink: new StreamSink(streamWriter(socket), 'the FIFO') };
        }
        return await fifo.sink.deliver(records, id);
      } catch (error) {
        if (error instanceof MaxmunchError) throw error;
        throw sinkUnavailable(codeOf(error) === 'ENXIO' ? 'nothing has opened the FIFO for reading' : error);
      }
    },
    close: () => inTurn(() => void fifo?.socket.destroy()),
  };
}

async function append(path: string, records: Records): Promise<Leftovers | undefined> {
  const { lines } = records;
  const handle = await open(path, 'a+');
  try {
    const isRegular = (await handle.stat()).isFile();
    if (!isRegular) return void (await handle.appendFile(lines));
    // A crash may have cut the last line short, and that must not spoil the next.
    const bytes = (await endsInsideLine(handle)) ? Buffer.concat([Uint8Array.of(LF), lines]) : lines;
    // One call, which the system keeps in one piece however many processes append.
    const written = bytes.subarray(0, (await handle.write(bytes)).bytesWritten);
    const wholeBytes = written.lastIndexOf(LF) + 1;
    takeBack(handle.fd, written.subarray(wholeBytes));
    await handle.datasync();
    if (wholeBytes === bytes.length) return undefined;
    const all = records.indexes();
    const indexes = all.slice(countWithin(records.sizesOf(all), wholeBytes - (bytes.length - lines.length)));
    return { again: { indexes, error: sinkUnavailable('there is no room for the file to grow: ENOSPC') } };
  } finally {
    await handle.close();
  }
}

async function endsInsideLine(handle: FileHandle): Promise<boolean> {
  for (let lastSize = -1; ; await sleep(SETTLE_MS)) {
    const { size } = await handle.stat();
    if (size === 0 || (await handle.read(Buffer.alloc(1), 0, 1, size - 1)).buffer[0] === LF) return false;
    if (size === lastSize) return true;
    lastSize = size;
  }
}

/** Removes the start of a line that did not fit, if it is still the end of the file. No other task comes in between. */
function takeBack(fd: number, fragment: Buffer): void {
  if (fragment.length === 0) return;
  const tail = Buffer.alloc(fragment.length);
  const start = fstatSync(fd).size - tail.length;
  if (start >= 0 && readSync(fd, tail, 0, tail.length, start) === tail.length && tail.equals(fragment))
    ftruncateSync(fd, start);
}
