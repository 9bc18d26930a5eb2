// Bundles the command, and the code of its scan threads, into a few files. Loading seventy small modules would take
// longer than the work of a short command.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { packageFile } from '../src/io/package-files.js';
import { licencesOf } from './licences.js';

/** The service is loaded on demand, and only once, so it stays as tsc has written it. */
const serviceAsItIs: Plugin = {
  name: 'service-as-it-is',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/service\// }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, external: true } : undefined,
    );
  },
};

/** These have many modules of their own. Each is named with its build as ES modules. */
const INSIDE: Record<string, string> = { yaml: 'browser/index.js', flatbuffers: 'mjs/flatbuffers.js' };

const packagesInside: Plugin = {
  name: 'packages-inside',
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^(${Object.keys(INSIDE).join('|')})$`) }, ({ path }) => ({
      path: join(dirname(createRequire(import.meta.url).resolve(`${path}/package.json`)), INSIDE[path]),
    }));
  },
};

rmSync(packageFile('dist/cli'), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: packageFile(''),
  entryPoints: [
    { in: 'src/cli/main.ts', out: 'main' },
    { in: 'src/service/jobs/thread-main.ts', out: 'thread-main' },
  ],
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  external: ['#*'],
  plugins: [serviceAsItIs, packagesInside],
  metafile: true,
});
writeFileSync(packageFile('dist/cli/LICENSES.txt'), `${licencesOf(metafile)}\n`);
// A checkout that is linked, or run by npx, needs this.
chmodSync(packageFile('dist/cli/main.js'), 0o755);
