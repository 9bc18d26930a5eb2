import { Command } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { listen } from '../service/http/listen.js';
import { ALL_LIMITS, addLimits, hostOption, portOption, safeguardOption, spoolOption } from './options.js';
import { openLog } from './service-log.js';
import { addServiceOptions, memorySettings, type ServiceFlags } from './service-options.js';
import { catchHangUp, onShutdown } from './signals.js';

interface Flags extends ServiceFlags {
  port: number;
  host: string;
  spoolDir: string;
  tokenizeKeys?: string[];
  manageKeys?: string[];
}

const KEY = /^[!-~]{8,}$/;

// Not commander's work, since it would print a refused value.
function keysOf(flag: string, variable: string, lists: string[] = []): string[] {
  const keys = lists.flatMap((list) => list.split(',')).map((key) => key.trim());
  if (keys.every((key) => KEY.test(key))) return keys;
  throw new MaxmunchError(
    'invalid-setting',
    `Each key of ${flag} (${variable}) needs at least 8 visible ASCII characters.`,
  );
}

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('run the HTTP service')
    .addOption(portOption())
    .addOption(hostOption())
    .addOption(safeguardOption('--tokenize-keys', 'bearer keys that may tokenize; safer as a variable'))
    .addOption(safeguardOption('--manage-keys', 'bearer keys that may also store, name, list and delete grammars'))
    .addOption(spoolOption());
  const readLimits = addLimits(addServiceOptions(command), ALL_LIMITS);

  return command.action(async (flags: Flags) => {
    const onHangUp = catchHangUp();
    const settings = {
      ...flags,
      ...memorySettings(command, readLimits()),
      tokenizeKeys: keysOf('--tokenize-keys', 'MAXMUNCH_TOKENIZE_KEYS', flags.tokenizeKeys),
      manageKeys: keysOf('--manage-keys', 'MAXMUNCH_MANAGE_KEYS', flags.manageKeys),
    };
    // Loaded here, so that the filters start without the cost of the server.
    const { createServer, drain } = await import('../service/http/server.js');
    const server = await createServer(settings, await openLog(flags.logLevel));
    const { app, services } = server;
    const url = await listen(app, flags).catch(async (error: unknown) => {
      await app.close();
      throw error;
    });
    onHangUp(() => services.setup.reload());
    onShutdown(() => drain(server, 1000 * flags.drainSeconds));

    const warning = services.keys.exposureWarning(
      app.addresses().map((place) => (typeof place === 'string' ? place : place.address)),
    );
    if (warning) app.log.warn(warning);
    const key = services.keys.isOpen('tokenize') ? '' : '-H "Authorization: Bearer $KEY" ';
    const example = `curl ${key}--data-binary 'ERROR no answer from 10.0.0.7' ${url}/v1/grammars/log/tokenize`;
    const terminal = services.pipelines.usesStdout ? process.stderr : process.stdout;
    terminal.write(
      `maxmunch is listening on ${url}, with a playground there and the API at /docs. Try:\n\n  ${example}\n\n`,
    );
  });
}
