import { randomInt } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm, stat, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf, MaxmunchError, messageOf } from '../../common/errors.js';
import { ID_PATTERN } from '../../compiler/grammar/canonical.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { decodeStored, encodeStored, type GrammarStore, readIfSound } from './store.js';

const EXTENSION = '.json';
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

/** One file for each grammar in DATA/grammars. The folder is made on the first write, so a read-only service needs none. */
export class FileStore implements GrammarStore {
  private readonly folder: string;

  private constructor(dataDir: string) {
    this.folder = resolve(dataDir, 'grammars');
  }

  /** Checks that the folder can be read, and clears away what a crash has left half written. */
  static async open(dataDir: string): Promise<FileStore> {
    const store = new FileStore(dataDir);
    const files = await readdir(store.folder).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw store.failure('invalid-setting', 'cannot be used', error);
    });
    for (const file of files.filter((name) => HALF_WRITTEN.test(name))) {
      const path = join(store.folder, file);
      // A fresh one may be another process's. On a read-only disk they stay, and do no harm.
      await stat(path)
        .then(({ mtimeMs }) => (Date.now() - mtimeMs > ABANDONED_MS ? unlink(path) : undefined))
        .catch(() => {});
    }
    return store;
  }

  async create(id: string, grammar: Grammar): Promise<boolean> {
    if (await readIfSound(this, id)) return false;
    try {
      await makeFolder(this.folder);
      await writeWhole(this.pathOf(id), encodeStored(id, grammar));
      return true;
    } catch (error) {
      throw this.failure('storage-failed', 'cannot be used', error);
    }
  }

  async read(id: string): Promise<Grammar | undefined> {
    const text = await this.unlessMissing(
      readFile(this.pathOf(id), 'utf8'),
      'grammar-unreadable',
      `has an entry ${id}${EXTENSION} that cannot be read`,
    );
    return text === undefined ? undefined : decodeStored(id, text);
  }

  async delete(id: string): Promise<boolean> {
    const deleted = unlink(this.pathOf(id)).then(() => syncFolder(this.folder));
    return (
      (await this.unlessMissing(
        deleted.then(() => true),
        'storage-failed',
        'cannot be used',
      )) ?? false
    );
  }

  async ids(): Promise<string[]> {
    const files = (await this.unlessMissing(readdir(this.folder), 'storage-unreadable', 'cannot be read')) ?? [];
    const names = files.filter((file) => file.endsWith(EXTENSION)).map((file) => file.slice(0, -EXTENSION.length));
    return names.filter((name) => ID_PATTERN.test(name)).sort();
  }

  private pathOf(id: string): string {
    return join(this.folder, id + EXTENSION);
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
    return new MaxmunchError(code, `The grammar folder ${this.folder} (--data-dir) ${fault}: ${cause}.`);
  }
}

/** Write, sync, rename: after a crash or on a full disk, the file is there whole or not at all. */
async function writeWhole(path: string, text: string): Promise<void> {
  const temporary = `${path}.${randomInt(2 ** 40)}`;
  try {
    const file = await open(temporary, 'wx');
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
    await syncFolder(dirname(path));
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw error;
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
