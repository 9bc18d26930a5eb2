// Bundles the library's entries into dist/bundle, and copies their types for CommonJS.
//
// A user's bundler then meets nothing but ES modules. It would fail on the Node builds of yaml and jsonc-parser, which
// call `require` as they run, and it would miss iconv-lite.
import { cpSync, existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { RETIRED, SOURCES } from '#builtin-sources';
import { packed } from '../src/compiler/regex/packed-numbers.js';
import { packageFile } from '../src/io/package-files.js';
import { licencesOf } from './licences.js';
import { smallerKernel } from './smaller-kernel.js';

const BUNDLES = 'dist/bundle';
const COMMONJS_TYPES = 'dist/commonjs-types';
const PUBLIC_FOLDERS = ['common', 'compiler', 'importers', 'runtime', 'library'];
const ENTRIES = ['index', 'lexer', 'pino'];

const iconvInside: Plugin = {
  name: 'iconv-inside',
  setup(bundler) {
    bundler.onLoad({ filter: /[/\\]io[/\\]iconv\.ts$/ }, () => ({
      contents: `export const iconv = () => require('iconv-lite');`,
    }));
    // An ES module has no `require`, so what iconv-lite takes from Node becomes an import.
    bundler.onResolve({ filter: /^\w+$/ }, ({ path, kind }) =>
      kind === 'require-call' && builtinModules.includes(path) ? { path, namespace: 'from-node' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'from-node' }, ({ path }) => ({
      contents: `export * from 'node:${path}';`,
    }));
  },
};

function kernelFor(code: string): Plugin {
  const contents = `import { unpacked } from '../src/compiler/regex/packed-numbers.js';
    export default () => Uint8Array.from(unpacked(${JSON.stringify(packed([...smallerKernel(code)]))}));`;
  return {
    name: 'smaller-kernel',
    setup: (bundler) => bundler.onLoad({ filter: /[/\\]dist[/\\]kernel\.js$/ }, () => ({ contents })),
  };
}

const withoutFileReaders: Plugin = {
  name: 'without-file-readers',
  setup(bundler) {
    bundler.onResolve({ filter: /\/(lex|antlr)\/import\.js$/ }, () => ({
      path: packageFile('src/library/no-file-readers.ts'),
    }));
  },
};

/** They are for records, which a page cannot read. Nor can it see a built-in's description or tests. */
const withoutLogFormats: Plugin = {
  name: 'without-log-formats',
  setup(bundler) {
    const kept = Object.entries(SOURCES)
      .filter(([name]) => existsSync(packageFile(`grammars/${name}.yaml`)))
      .map(([name, { description, tests, ...source }]) => [name, source]);
    // As a string, which a bundler leaves as small as it is.
    const json = JSON.stringify([Object.fromEntries(kept), RETIRED]);
    const contents = `export const [SOURCES, RETIRED] = JSON.parse(${JSON.stringify(json)});`;
    bundler.onLoad({ filter: /[/\\]dist[/\\]builtin-sources\.js$/ }, () => ({ contents }));
  },
};

const common = {
  absWorkingDir: packageFile(''),
  bundle: true,
  format: 'esm',
  platform: 'neutral',
  mainFields: ['module', 'main'],
  target: 'es2022',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: 'none',
  banner: { js: '/*! maxmunch. The licences are in LICENSES.txt. */' },
} satisfies BuildOptions;

rmSync(packageFile(BUNDLES), { recursive: true, force: true });
// On Node the entries share their chunks, and so their error classes and idle kernels.
const { metafile } = await build({
  ...common,
  entryPoints: ENTRIES.map((entry) => `src/${entry}.ts`),
  outdir: BUNDLES,
  splitting: true,
  external: ['node:*', 'sonic-boom'],
  plugins: [iconvInside],
  metafile: true,
});
const forWeb = { ...common, entryPoints: ['src/lexer.ts'], outfile: `${BUNDLES}/lexer-web.js` };
const { outputFiles } = await build({ ...forWeb, external: ['#*'], write: false });
await build({
  ...forWeb,
  minifyIdentifiers: true,
  plugins: [withoutFileReaders, withoutLogFormats, kernelFor(outputFiles[0].text)],
});
writeFileSync(packageFile(`${BUNDLES}/LICENSES.txt`), `${licencesOf(metafile)}\n`);

// Node can `require` these ES modules, but TypeScript allows that only if their types say CommonJS.
rmSync(packageFile(COMMONJS_TYPES), { recursive: true, force: true });
for (const name of [...PUBLIC_FOLDERS, ...ENTRIES.map((entry) => `${entry}.d.ts`)]) {
  cpSync(packageFile(`dist/${name}`), packageFile(`${COMMONJS_TYPES}/${name}`), {
    recursive: true,
    filter: (path) => path.endsWith('.d.ts') || statSync(path).isDirectory(),
  });
}
writeFileSync(packageFile(`${COMMONJS_TYPES}/package.json`), '{ "type": "commonjs" }\n');
