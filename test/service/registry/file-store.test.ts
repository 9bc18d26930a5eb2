import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FileStore } from '../../../src/service/registry/file-store.js';
import { tempFolder } from '../../support/server.js';
import { storeContract } from '../../support/store-contract.js';

storeContract(async () => {
  const folder = join(tempFolder(), 'not/there/yet');
  return {
    store: await FileStore.open(folder),
    overwrite: (id, text) => writeFileSync(join(folder, 'grammars', `${id}.json`), text),
  };
});
