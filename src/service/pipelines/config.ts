// Reads the operator's pipelines file, and opens nothing. Only that file can name a file or a URL to write to.
import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { parse } from 'yaml';
import { messageOf } from '../../common/errors.js';
import { isRecord } from '../../common/is-record.js';
import { decodeDocument } from '../../io/decode.js';
import type { Route } from '../../logs/conditions/program.js';
import type { RawRecordOptions } from '../../logs/options.js';
import { type ListenerSettings, listenerFaults } from '../syslog/settings.js';
import { PIPELINES_FILE, SINK_TYPES } from './schema.js';
import { type Reading, readByShape } from './shapes.js';
import type { SinkSettings } from './sinks/sink.js';

export interface SinkConfig extends SinkSettings {
  type: string;
  /** Is the same for two that have the same keys of their type. */
  signature: string;
}

export interface OutletConfig extends SinkConfig, Route {
  /** The one of `sink` is named after its type. */
  name: string;
  isOptional: boolean;
}

export interface PipelineConfig extends RawRecordOptions {
  grammar: string | string[];
  sinks: OutletConfig[];
  refused?: SinkConfig;
  listen: ListenerSettings[];
}

export type PipelineConfigs = Map<string, PipelineConfig>;

export interface PipelinesFile {
  /** Those without a mistake. */
  pipelines: PipelineConfigs;
  mistakes: string[];
}

type GivenSink = { type: string; when?: string; optional?: boolean };
type GivenPipeline = Omit<PipelineConfig, 'sinks' | 'refused' | 'listen'> & {
  sink?: GivenSink;
  sinks?: Record<string, GivenSink>;
  refused?: GivenSink;
  listen?: ListenerSettings[];
};

/** The keys that say where records come from and go to. */
const PLACES = /^pipelines\.[^.]+\.(sinks?|refused|listen)\b(?!.*\.when$)/;

export async function readPipelinesFile(path: string, needsPlaces = true): Promise<PipelinesFile> {
  let text: string;
  try {
    text = decodeDocument(await readFile(path), path);
  } catch (error) {
    return { pipelines: new Map(), mistakes: [`the file cannot be read: ${messageOf(error)}`] };
  }
  return readPipelines(text, path, process.env, needsPlaces);
}

/** Without `needsPlaces`, a sink's variables need not be set. */
export function readPipelines(text: string, path: string, env: NodeJS.ProcessEnv, needsPlaces = true): PipelinesFile {
  const faults: [path: string, fault: string][] = [];
  const reading: Reading = {
    folder: dirname(path),
    report: (...fault) => void faults.push(fault),
    variable(name, place) {
      if (!env[name] && (needsPlaces || !PLACES.test(place)))
        faults.push([place, `needs the environment variable ${name}, which is not set`]);
      return env[name] || undefined;
    },
  };
  const pipelines: PipelineConfigs = new Map();
  let data: unknown;
  try {
    data = parse(text.replace(/\r\n?/g, '\n'), { merge: true, logLevel: 'error' });
  } catch (error) {
    // The parser's own excerpt of the file could show a secret.
    return { pipelines, mistakes: [`the file is not valid YAML or JSON: ${messageOf(error).split(':\n')[0]}`] };
  }
  const root = readByShape(PIPELINES_FILE, data, '', reading);
  for (const [name, given] of Object.entries(isRecord(root) && isRecord(root.pipelines) ? root.pipelines : {})) {
    const own = `pipelines.${name}`;
    if (!isRecord(given)) continue;
    if ('sink' in given && 'sinks' in given)
      faults.push([own, 'has both "sink" and "sinks": give the first a name in the second']);
    if (!('sink' in given || 'sinks' in given)) faults.push([`${own}.sink`, 'is missing']);
    if (!faults.some(([place]) => `${place}.`.startsWith(`${own}.`)))
      pipelines.set(name, configOf(given as GivenPipeline));
  }
  faults.push(...listenerFaults(pipelines));
  return { pipelines, mistakes: faults.map(([place, fault]) => `${place || 'the file'} ${fault}`) };
}

function configOf({ sink, sinks = {}, refused, listen = [], ...rest }: GivenPipeline): PipelineConfig {
  const outlets = Object.entries(sink ? { [sink.type]: sink } : sinks).map(([name, given]) => ({
    ...sinkOf(given),
    name,
    when: given.when,
    option: sink ? 'sink.when' : `sinks.${name}.when`,
    isOptional: given.optional ?? false,
  }));
  return { ...rest, sinks: outlets, refused: refused && sinkOf(refused), listen };
}

function sinkOf({ when, optional, ...keys }: GivenSink): SinkConfig {
  return { type: keys.type, signature: JSON.stringify(keys), ...SINK_TYPES[keys.type].read(keys) };
}
