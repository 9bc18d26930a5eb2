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

const tablesOnDemand: Plugin = {
  name: 'tables-on-demand',
  setup(bundler) {
    bundler.onResolve({ filter: /^#builtin-tables$/ }, () => ({ path: packageFile('src/cli/tables-on-demand.ts') }));
    bundler.onResolve({ filter: /^#builtin-places$/ }, () => ({ path: packageFile('dist/builtin-places.js') }));
  },
};

/** Each of these costs a start some milliseconds as a package. */
const INSIDE = /^(commander|fastest-levenshtein|flatbuffers|picocolors|yaml)$/;
const ES_BUILDS: Record<string, string> = { yaml: 'browser/index.js', flatbuffers: 'mjs/flatbuffers.js' };

const packagesInside: Plugin = {
  name: 'packages-inside',
  setup(bundler) {
    const { resolve } = createRequire(import.meta.url);
    bundler.onResolve({ filter: INSIDE }, ({ path }) => ({
      path: ES_BUILDS[path] ? join(dirname(resolve(`${path}/package.json`)), ES_BUILDS[path]) : resolve(path),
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
  plugins: [serviceAsItIs, tablesOnDemand, packagesInside],
  // For commander's calls of require.
  banner: {
    js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
  },
  metafile: true,
});
writeFileSync(packageFile('dist/cli/LICENSES.txt'), `${licencesOf(metafile)}\n`);
// A checkout that is linked, or run by npx, needs this.
chmodSync(packageFile('dist/cli/main.js'), 0o755);
