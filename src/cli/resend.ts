import { Command } from 'commander';
import { decodeUtf8 } from '../common/utf8.js';
import { type Frame, LineFramer } from '../logs/framing.js';
import type { CoreSettings } from '../service/core.js';
import { tell } from './notices.js';
import { addLimits, option, RECORD_LIMITS } from './options.js';
import { openLog } from './service-log.js';
import { addStorageOptions } from './service-options.js';
import { forEachInput, sendToStdout } from './streams.js';

export function resendCommand(): Command {
  const command = new Command('resend')
    .description('offer refused records to their sinks again, and print those that are still refused')
    .argument('[files...]', 'of refused records, plain or gzip')
    .addOption(option('--pipelines <file>', 'pipelines and their sinks, as YAML or JSON').makeOptionMandatory())
    .addOption(option('--grammars <dir>', 'a folder of grammars, if the pipelines name any'));
  const readLimits = addLimits(addStorageOptions(command), RECORD_LIMITS);

  return command.action(async (files: string[], flags: CoreSettings) => {
    const { openCore } = await import('../service/core.js');
    const { Resender } = await import('../service/pipelines/resend.js');
    const core = await openCore({ ...flags, threads: 0, limits: readLimits() }, await openLog('warn'));
    const warn = (message: string): void => tell(`maxmunch: ${message}`);
    const resender = new Resender(core.pipelines, sendToStdout, warn);
    try {
      await core.setup.start();
      await forEachInput(files, async ({ file, chunks }) => {
        const framer = new LineFramer(Infinity, true);
        let number = 0;
        const add = async (frames: Frame[]): Promise<void> => {
          for (const { bytes } of frames) await resender.add(decodeUtf8(bytes), `${file}:${++number}`);
        };
        for await (const chunk of chunks) await add(framer.write(chunk));
        await add(framer.end());
      });
      await resender.end();
    } finally {
      await core.close();
    }
    const { delivered, left } = resender.counts;
    warn(`${delivered} records are delivered, and ${left} are not.`);
    if (left > 0) process.exitCode = 1;
  });
}
