// Bundles web/, the playground and the page /docs, into dist/web, with the example grammars and the licences
// of the packages that it takes in.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { builtinIndex } from '../src/io/builtins.js';
import { packageFile } from '../src/io/package-files.js';
import { MASKING_BUILTINS } from '../src/logs/masking/search-grammar.js';
import type { Example } from '../web/example.js';
import { licencesOf } from './licences.js';

const SWAGGER_UI = 'node_modules/swagger-ui-dist';

const read = (file: string): string => readFileSync(packageFile(file), 'utf8');

function exampleOf(grammarFile: string): Example {
  const name = basename(grammarFile, extname(grammarFile));
  return { name, grammar: read(grammarFile), text: read(`web/samples/${name}.txt`) };
}

function commentOf(licences: string): string {
  return `/*! This file holds code of these packages.\n\n${licences.replaceAll('*/', '* /')}\n*/\n`;
}

const libraryForBrowsers: Plugin = {
  name: 'library-for-browsers',
  setup(bundler) {
    bundler.onResolve({ filter: /\/src\/lexer\.js$/ }, () => ({ path: packageFile('dist/bundle/lexer-web.js') }));
  },
};

const builtIns = readdirSync(packageFile('grammars')).filter((file) => file.endsWith('.yaml'));
const examples = [
  'web/samples/starter.yaml',
  'web/samples/auto.yaml',
  ...builtIns.sort().map((file) => `grammars/${file}`),
  'web/samples/grok.yaml',
  'web/samples/lex.l',
].map(exampleOf);
const maskTypes = Object.fromEntries(MASKING_BUILTINS.map((name) => [name, builtinIndex()[name].types]));

const { outputFiles, metafile } = await build({
  absWorkingDir: packageFile(''),
  entryPoints: [
    { in: 'web/main.ts', out: 'app' },
    { in: 'web/styles/main.css', out: 'app' },
    { in: 'web/colour-worker.ts', out: 'colours' },
    { in: 'web/docs.ts', out: 'docs' },
    { in: 'web/styles/docs.css', out: 'docs' },
  ],
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  define: { EXAMPLES: JSON.stringify(examples), MASK_TYPES: JSON.stringify(maskTypes) },
  plugins: [libraryForBrowsers],
  metafile: true,
  write: false,
});

mkdirSync(packageFile('dist/web'), { recursive: true });
const licences = new Map([
  ['app.js', commentOf(licencesOf(metafile))],
  ['colours.js', commentOf(read('dist/bundle/LICENSES.txt'))],
]);
for (const { path, text } of outputFiles) {
  writeFileSync(path, text + (licences.get(basename(path)) ?? ''));
}
for (const file of ['index.html', 'docs.html', 'icon.svg'])
  copyFileSync(packageFile(`web/${file}`), packageFile(`dist/web/${file}`));

// Swagger UI comes built. Copying its two files spares the package's users a dependency with an install script.
const swagger = (file: string): string => read(`${SWAGGER_UI}/${file}`);
const notices = ['NOTICE', 'LICENSE', 'swagger-ui-bundle.js.LICENSE.txt'].map(swagger).join('\n\n');
writeFileSync(packageFile('dist/web/swagger-ui.js'), `${swagger('swagger-ui-bundle.js')}\n${commentOf(notices)}`);
writeFileSync(
  packageFile('dist/web/swagger-ui.css'),
  swagger('swagger-ui.css').replace(/\/\*# sourceMappingURL.*/, ''),
);
