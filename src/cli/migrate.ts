import { Command } from 'commander';
import { codeOf, MaxmunchError, messageOf } from '../common/errors.js';
import type { NatsSettings } from '../service/nats/connection.js';
import { tell } from './notices.js';
import { addStorageOptions } from './service-options.js';

export function migrateCommand(): Command {
  const command = new Command('migrate').description('copy the grammars in --data-dir to --nats, under the same IDs');

  return addStorageOptions(command).action(async (flags: NatsSettings & { dataDir: string }) => {
    const { FileStore } = await import('../service/registry/file-store.js');
    const folder = await FileStore.open(flags.dataDir);
    const ids = await folder.ids();
    if (!flags.nats) throw new MaxmunchError('invalid-setting', 'Name the server to copy to with --nats.');
    if (ids.length === 0)
      throw new MaxmunchError('invalid-setting', `${flags.dataDir} (--data-dir) holds no grammars.`);
    const report = (message: string): void => tell(`maxmunch: ${message}`);
    const { nats, store } = await (await import('../service/nats/backend.js')).openNats(flags, false, report);
    try {
      for (const id of ids) {
        try {
          const grammar = await folder.read(id);
          if (grammar) process.stdout.write(`${id} ${(await store.create(id, grammar)) ? 'copied' : 'was there'}\n`);
        } catch (error) {
          if (!codeOf(error)?.startsWith('grammar-')) throw error;
          report(messageOf(error));
          process.exitCode = 1;
        }
      }
    } finally {
      await nats.close();
    }
  });
}
