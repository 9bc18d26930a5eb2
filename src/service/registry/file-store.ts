import { join, resolve } from 'node:path';
import { ID_PATTERN } from '../../compiler/grammar/canonical.js';
import type { Grammar } from '../../compiler/grammar/grammar.js';
import { Folder } from './folder.js';
import { decodeEntry, encodeEntry, keyOfName, type NameEntry, type NameStore, namesOfKeys } from './name-store.js';
import { decodeStored, encodeStored, type GrammarStore, readIfSound, type Stores } from './store.js';

const EXTENSION = '.json';

function stemsOf(files: string[]): string[] {
  return files.filter((file) => file.endsWith(EXTENSION)).map((file) => file.slice(0, -EXTENSION.length));
}

export async function openFolders(dataDir: string): Promise<Stores> {
  return { store: await FileStore.open(dataDir), names: new FileNames(dataDir) };
}

/** Each grammar is DATA/grammars/ID.json. */
export class FileStore implements GrammarStore {
  private constructor(private readonly folder: Folder) {}

  static async open(dataDir: string): Promise<FileStore> {
    const folder = new Folder(resolve(dataDir, 'grammars'), 'grammar');
    await folder.tidy();
    return new FileStore(folder);
  }

  async create(id: string, grammar: Grammar): Promise<boolean> {
    return !(await readIfSound(this, id)) && this.folder.replace(id + EXTENSION, encodeStored(id, grammar));
  }

  async read(id: string): Promise<Grammar | undefined> {
    const text = await this.folder.read(id + EXTENSION);
    return text === undefined ? undefined : decodeStored(id, text);
  }

  delete(id: string): Promise<boolean> {
    return this.folder.delete(id + EXTENSION);
  }

  async ids(): Promise<string[]> {
    return stemsOf(await this.folder.list())
      .filter((stem) => ID_PATTERN.test(stem))
      .sort();
  }
}

/** Each version of a name is DATA/names/NAME/VERSION.json. */
export class FileNames implements NameStore {
  private readonly path: string;

  constructor(dataDir: string) {
    this.path = resolve(dataDir, 'names');
  }

  add(entry: NameEntry): Promise<boolean> {
    return this.folderOf(entry.name).add(entry.version + EXTENSION, encodeEntry(entry));
  }

  async read(name: string, given?: number): Promise<NameEntry | undefined> {
    const folder = this.folderOf(name);
    const version = given ?? stemsOf(await folder.list()).reduce((most, stem) => Math.max(most, Number(stem) || 0), 0);
    const text = version > 0 ? await folder.read(version + EXTENSION) : undefined;
    return text === undefined ? undefined : decodeEntry(name, version, text);
  }

  async names(): Promise<string[]> {
    return namesOfKeys(await new Folder(this.path, 'name').list());
  }

  private folderOf(name: string): Folder {
    return new Folder(join(this.path, keyOfName(name)), 'name');
  }
}
