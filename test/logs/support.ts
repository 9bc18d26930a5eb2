import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { compileSource } from '../../src/importers/dialects.js';
import { builtinGrammar } from '../../src/io/builtins.js';
import { compileList } from '../../src/logs/formats/compile-list.js';
import { planList } from '../../src/logs/formats/lists.js';
import { checkRecordOptions } from '../../src/logs/options.js';
import { runHere } from '../../src/service/jobs/run.js';
import { cut } from '../support/lexers.js';

export const GRAMMAR = {
  definitions: { ip: '\\d{1,3}(\\.\\d{1,3}){3}' },
  rules: [
    { type: 'TIME', pattern: '(?<time>\\d\\d:\\d\\d)', variable: true },
    { type: 'IPV4', pattern: '(?<ip>{ip})', variable: true },
    { type: 'EMAIL', pattern: '(?<user>[a-z]+)@(?<domain>[a-z.]+)', variable: true },
    { type: 'URL', pattern: '(?<url>http://\\S+)', variable: true },
    { type: 'STRING', pattern: '"[^"]*"', convert: 'unquote' },
    { type: 'INT', pattern: '\\d+', variable: true },
    { type: 'KEY', literal: 'password=', push: 'secret' },
    { type: 'WORD', pattern: '\\p{L}+' },
    { type: 'SPACE', pattern: '\\s+', skip: true },
  ],
  modes: { secret: [{ type: 'SECRET', pattern: '\\S+', pop: true }] },
};

const compiled = new Map();
function compileOnce(source) {
  const key = JSON.stringify(source);
  if (!compiled.has(key)) compiled.set(key, builtinGrammar(source) ?? compileSource(source));
  return compiled.get(key);
}

function listOf(sources) {
  const key = JSON.stringify(sources);
  const listed = sources.map((source) =>
    source === 'auto' ? source : { reference: 'own', grammar: compileOnce(source) },
  );
  const { items, finish } = planList(listed);
  if (!compiled.has(key)) compiled.set(key, finish(items && compileList(items)));
  return compiled.get(key);
}

/** `grammar` is a source, a built-in's name, or a list of those. */
export async function jobWith({ input = 'lines', grammar: source = GRAMMAR, limits = {}, ...raw } = {}) {
  const grammar = source === 'auto' || Array.isArray(source) ? listOf([source].flat()) : compileOnce(source);
  const options = await checkRecordOptions(raw, grammar, DEFAULT_LIMITS, compileOnce);
  return { kind: 'records', grammar, options, input, keepsShape: true, limits: { ...DEFAULT_LIMITS, ...limits } };
}

/** A function from an input to the text of its answer. */
export async function recordsWith(settings = {}) {
  const job = await jobWith(settings);
  return async (body, sizes = [65_536]) => {
    const parts = [];
    await runHere(job, cut(Buffer.from(body), sizes), (bytes) => void parts.push(Buffer.from(bytes)));
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(parts));
  };
}

/** The masked text of each line. */
export async function maskedLines(text, settings = {}) {
  const records = await enrich(text, { grammar: 'log', mask: 'secrets,personal', include: '', ...settings });
  return records.map(({ message, lex }) => message ?? lex.error.code).join('\n');
}

export const parseAnswer = (text) =>
  text.startsWith('[')
    ? JSON.parse(text)
    : text
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line));

export async function enrich(body, options = {}, sizes = undefined) {
  return parseAnswer(await (await recordsWith(options))(body, sizes));
}

export function fillIn({ template, variables }) {
  const rest = [...variables];
  const text = template.replaceAll('<*>', () => rest.shift());
  return rest.length === 0 ? text : undefined;
}
