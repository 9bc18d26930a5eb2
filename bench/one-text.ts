// One large input: on two cores, as documents, and as Arrow.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { curl } from './clients.js';
import { COMMAND, fill, timed } from './commands.js';
import { repeatedTo } from './inputs.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { benchFile, startService } from './servers.js';

const DOCUMENTS = 10_000;
const DOCUMENT_LENGTH = 2000;

export async function benchTwoCores({ inputs, folder }: Context): Promise<void> {
  const file = join(folder, 'large.log');
  const rows: Record<string, string>[] = [];
  for (const [format, bytes] of Object.entries({ counts: 2e9, ndjson: 300e6 })) {
    fill(file, inputs.log, bytes);
    const { size } = statSync(file);
    const tokenize = (threads: number): (() => Promise<number>) =>
      timed([...COMMAND, 'tokenize', benchFile('grammars/log.json'), file, '--format', format, `--threads=${threads}`]);
    const { one, two, apart } = await medianInTurns(5, {
      one: tokenize(1),
      two: tokenize(2),
      apart: async () => Math.max(...(await Promise.all([tokenize(1)(), tokenize(1)()]))) / 2,
    });
    rows.push({
      Format: `\`${format}\``,
      MB: megabytesPerSecond(size, 1),
      'One thread': megabytesPerSecond(size, one),
      'Two threads': megabytesPerSecond(size, two),
      'Two commands side by side': megabytesPerSecond(size, apart),
      'Two threads to those': ratio(apart / two),
    });
  }
  rmSync(file);
  printTable('`maxmunch tokenize` on one file, in MB/s', rows);
}

export async function benchFormats({ inputs, folder }: Context): Promise<void> {
  const text = repeatedTo(inputs.log.toString(), DOCUMENTS * DOCUMENT_LENGTH).toString();
  const texts = Array.from({ length: DOCUMENTS }, (_, n) => text.slice(n * DOCUMENT_LENGTH, (n + 1) * DOCUMENT_LENGTH));
  const [whole, documents] = [join(folder, 'whole'), join(folder, 'documents')];
  writeFileSync(whole, texts.join(''));
  writeFileSync(documents, texts.map((text, id) => `${JSON.stringify({ id, text })}\n`).join(''));
  const service = await startService(folder);
  const request = (query: string, file: string): [string, () => Promise<number>] => [
    `\`${query}\``,
    async () => (await curl(`${service.url}${service.path}?${query}`, file)).seconds,
  ];
  const contenders = [
    request('format=binary', whole),
    request('format=binary&input=documents', documents),
    request('format=arrow&fields=type,offset,length', whole),
    request('format=arrow&fields=type,offset,length,line,column,value,groups', whole),
    request('format=arrow', whole),
  ];
  const seconds = Object.entries(await medianInTurns(25, Object.fromEntries(contenders)).finally(service.stop));
  printTable(
    '20 MB from curl, as one text or as 10,000 documents of 2 KB',
    seconds.map(([Request, time]) => ({
      Request,
      'MB/s': megabytesPerSecond(DOCUMENTS * DOCUMENT_LENGTH, time),
      Ratio: ratio(seconds[0][1] / time),
    })),
  );
}
