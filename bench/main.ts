import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { benchAccuracy } from './accuracy.js';
import { benchAntlr } from './antlr.js';
import { benchAnyLog } from './any-log.js';
import { benchCompile } from './compile.js';
import { benchConditions } from './conditions.js';
import { benchDocument } from './document.js';
import { benchFresh } from './fresh.js';
import { benchGrok } from './grok.js';
import { benchHardInputs } from './hard-inputs.js';
import { benchHttp } from './http.js';
import { loadInputs } from './inputs.js';
import { benchKernel } from './kernel.js';
import { benchLibrary } from './library.js';
import { benchManyClients, benchMemory } from './many-clients.js';
import { benchMasking } from './masking.js';
import type { Context } from './measure.js';
import { benchMembers } from './members.js';
import { benchFormats, benchTwoCores } from './one-text.js';
import { benchPython } from './python.js';
import { benchRecords } from './records.js';
import { benchScale } from './scale.js';
import { benchSyslog } from './syslog.js';

const PARTS: Record<string, (context: Context) => Promise<void>> = {
  clients: benchManyClients,
  memory: benchMemory,
  syslog: benchSyslog,
  cores: benchTwoCores,
  formats: benchFormats,
  kernel: benchKernel,
  fresh: benchFresh,
  library: benchLibrary,
  document: benchDocument,
  records: benchRecords,
  auto: benchAnyLog,
  masking: benchMasking,
  members: benchMembers,
  conditions: benchConditions,
  grok: benchGrok,
  python: benchPython,
  antlr: benchAntlr,
  hard: benchHardInputs,
  compile: benchCompile,
  accuracy: benchAccuracy,
  http: benchHttp,
  scale: benchScale,
};

const command = new Command('npm run bench --')
  .argument('[logs]', 'a folder of *.log files; without one, logs are generated')
  .addOption(new Option('--logs <folder>', 'the same').env('MAXMUNCH_LOGS'))
  .addOption(
    new Option('--access <folder>', 'access logs, as *.log files; without it, they are generated').env(
      'MAXMUNCH_ACCESS_LOGS',
    ),
  )
  .option('--antlr <folder>', "grammars-v4's JavaLexer.g4, and *.java files at any depth")
  .addOption(new Option('--only <parts...>', 'run just these').choices(Object.keys(PARTS)))
  .parse();
const {
  logs,
  access: accessFolder,
  antlr: antlrFolder,
  only = Object.keys(PARTS),
} = command.opts<{ logs?: string; access?: string; antlr?: string; only?: string[] }>();
const logFolder = command.args[0] ?? logs;

const inputs = loadInputs(logFolder);
const folder = mkdtempSync(join(tmpdir(), 'maxmunch-bench-'));
try {
  for (const [name, bytes] of Object.entries(inputs)) writeFileSync(join(folder, name), bytes);
  const sizes = Object.entries(inputs).map(([name, { length }]) => `${name} ${(length / 1e6).toFixed(1)} MB`);
  console.log(
    `${cpus().length} × ${cpus()[0].model}, Node ${process.version}; ${logFolder ? 'real' : 'generated'} logs, ${accessFolder ? 'real' : 'generated'} access logs; ${sizes.join(', ')}`,
  );
  for (const part of only) await PARTS[part]({ inputs, folder, logFolder, accessFolder, antlrFolder });
} finally {
  rmSync(folder, { recursive: true });
}
