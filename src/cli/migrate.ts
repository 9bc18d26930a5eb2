import { Command } from 'commander';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import type { NatsSettings } from '../service/nats/connection.js';
import type { NameStore } from '../service/registry/name-store.js';
import { tell } from './notices.js';
import { addStorageOptions } from './service-options.js';

/** Resolves to whether any version was missing. A name that means something else there is left as it is. */
async function copyName(name: string, from: NameStore, to: NameStore): Promise<boolean> {
  const { version: last = 0 } = (await from.read(name)) ?? {};
  let isNew = false;
  for (let version = 1; version <= last; version++) {
    const entry = await from.read(name, version);
    if (!entry) continue;
    if (await to.add(entry)) isNew = true;
    else if ((await to.read(name, version))?.id !== entry.id)
      throw new MaxmunchError(
        'name-taken',
        `"${name}@${version}" is another grammar in NATS, so the name is not copied.`,
      );
  }
  return isNew;
}

export function migrateCommand(): Command {
  const command = new Command('migrate').description(
    'copy the grammars and names in --data-dir to --nats, with the same IDs and versions',
  );

  return addStorageOptions(command).action(async (flags: NatsSettings & { dataDir: string }) => {
    const { openFolders } = await import('../service/registry/file-store.js');
    const own = await openFolders(flags.dataDir);
    const ids = await own.store.ids();
    if (!flags.nats) throw new MaxmunchError('invalid-setting', 'Name the server to copy to with --nats.');
    if (ids.length === 0)
      throw new MaxmunchError('invalid-setting', `${flags.dataDir} (--data-dir) holds no grammars.`);
    const report = (message: string): void => tell(`maxmunch: ${message}`);
    const { nats, store, names } = await (await import('../service/nats/backend.js')).openNats(flags, false, report);
    /** A fault of one entry stops no other. */
    const copy = async (label: string, isNew: () => Promise<boolean | undefined>): Promise<void> => {
      try {
        const result = await isNew();
        if (result !== undefined) process.stdout.write(`${label} ${result ? 'copied' : 'was there'}\n`);
      } catch (error) {
        if (!/^(grammar|name)-/.test(codeOf(error) ?? '')) throw error;
        report(messageOf(error));
        process.exitCode = 1;
      }
    };
    try {
      for (const id of ids)
        await copy(id, () => own.store.read(id).then((grammar) => grammar && store.create(id, grammar)));
      for (const name of await own.names.names()) await copy(name, () => copyName(name, own.names, names));
    } finally {
      await nats.close();
    }
  });
}
