// Installs and builds, unless nothing has changed since it last did. It runs before anything is installed, so it is plain
// JavaScript.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const MANIFESTS = ['package.json', 'package-lock.json', 'node_modules/.package-lock.json'];
const SOURCES = ['src', 'assembly', 'web', 'grammars', 'scripts', 'asconfig.json', 'tsconfig.json'];

/** @type {(path: string) => string[]} */
const filesIn = (path) => {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
};

/**
 * What the step makes counts too, by its times, since another command may have changed it.
 * @type {(name: string, command: string, inputs: string[], outputs: string[]) => void}
 */
const step = (name, command, inputs, outputs) => {
  const stamp = join('node_modules', `.maxmunch-${name}`);
  const hashOf = (/** @type {string[]} */ paths, /** @type {(file: string) => string | Buffer} */ read) =>
    paths
      .flatMap(filesIn)
      .reduce((hash, file) => hash.update(`${file}\0`).update(read(file)), createHash('sha256').update(process.version))
      .digest('hex');
  const made = () => hashOf(outputs, (file) => `${statSync(file).mtimeMs}`);
  const given = hashOf(inputs, (file) => readFileSync(file));
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === given + made()) return;
  execSync(command, { stdio: 'inherit' });
  writeFileSync(stamp, given + made());
};

step(
  'install',
  'npm install --no-save --include=dev --ignore-scripts --loglevel=error',
  MANIFESTS.slice(0, 2),
  MANIFESTS.slice(2),
);
step('build', 'npm run build', [...MANIFESTS, ...SOURCES], ['dist']);
