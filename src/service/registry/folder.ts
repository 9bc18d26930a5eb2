// A folder in --data-dir whose files are there whole or not at all. It is made on the first write, so a read-only
// service needs none.
import { randomInt } from 'node:crypto';
import { link, mkdir, open, readdir, readFile, rename, rm, stat, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';

const HALF_WRITTEN = /^[0-9a-f]+\.json\.\d+$/;
const ABANDONED_MS = 60_000;
const CAUSES = new Map([
  ['ENOSPC', 'its disk is full'],
  ['EDQUOT', 'its disk quota is used up'],
  ['EROFS', 'its file system is read-only'],
  ['EACCES', 'this user has no permission there'],
  ['EPERM', 'this user has no permission there'],
  ['EFBIG', 'a file there may not be so large'],
  ['ENOTDIR', 'it is not a folder'],
  ['EISDIR', 'a folder stands in the place of a file'],
]);
/** These say that there is no such file. */
const ABSENT = ['ENOENT', 'ENOTDIR'];

export class Folder {
  constructor(
    private readonly path: string,
    /** What it keeps, for the words and the codes of its errors. */
    private readonly subject: 'grammar' | 'name',
  ) {}

  /** Checks that it can be read, and clears away what a crash has left half written. */
  async tidy(): Promise<void> {
    const files = await readdir(this.path).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw this.failure('invalid-setting', 'cannot be used', error);
    });
    for (const file of files.filter((name) => HALF_WRITTEN.test(name))) {
      const path = join(this.path, file);
      // A fresh one may be another process's. On a read-only disk they stay, and do no harm.
      await stat(path)
        .then(({ mtimeMs }) => (Date.now() - mtimeMs > ABANDONED_MS ? unlink(path) : undefined))
        .catch(() => {});
    }
  }

  async list(): Promise<string[]> {
    return (await this.unlessMissing(readdir(this.path), 'storage-unreadable', 'cannot be read')) ?? [];
  }

  read(file: string): Promise<string | undefined> {
    const fault = `has an entry ${file} that cannot be read`;
    return this.unlessMissing(readFile(join(this.path, file), 'utf8'), `${this.subject}-unreadable`, fault);
  }

  replace(file: string, text: string): Promise<boolean> {
    return this.write(file, text, rename);
  }

  /** Resolves to false if there is such a file. */
  add(file: string, text: string): Promise<boolean> {
    return this.write(file, text, link);
  }

  async delete(file: string): Promise<boolean> {
    const deleted = unlink(join(this.path, file))
      .then(() => syncFolder(this.path))
      .then(() => true);
    return (await this.unlessMissing(deleted, 'storage-failed', 'cannot be used')) ?? false;
  }

  /** Write, sync, and only then give it its name. */
  private async write(file: string, text: string, place: typeof link): Promise<boolean> {
    const path = join(this.path, file);
    const temporary = `${path}.${randomInt(2 ** 40)}`;
    try {
      await makeFolder(this.path);
      const handle = await open(temporary, 'wx');
      try {
        await handle.writeFile(text);
        await handle.sync();
      } finally {
        await handle.close();
      }
      const isPlaced = await place(temporary, path).then(
        () => true,
        (error: unknown) => (codeOf(error) === 'EEXIST' ? false : Promise.reject(error)),
      );
      await syncFolder(this.path);
      return isPlaced;
    } catch (error) {
      throw this.failure('storage-failed', 'cannot be used', error);
    } finally {
      await rm(temporary, { force: true }).catch(() => {});
    }
  }

  private async unlessMissing<T>(operation: Promise<T>, code: string, fault: string): Promise<T | undefined> {
    try {
      return await operation;
    } catch (error) {
      if (ABSENT.includes(codeOf(error) ?? '')) return undefined;
      throw this.failure(code, fault, error);
    }
  }

  private failure(code: string, fault: string, error: unknown): MaxmunchError {
    const cause = CAUSES.get(codeOf(error) ?? '') ?? messageOf(error);
    return new MaxmunchError(code, `The ${this.subject} folder ${this.path} (--data-dir) ${fault}: ${cause}.`);
  }
}

// Node's recursive mkdir reports a read-only disk as a missing folder.
async function makeFolder(path: string): Promise<void> {
  try {
    await mkdir(path);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return;
    if (codeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
    await makeFolder(dirname(path));
    await mkdir(path, { recursive: true });
  }
  await syncFolder(dirname(path));
}

/** A new name is durable only once its folder is synced. */
async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and needs no such sync.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
