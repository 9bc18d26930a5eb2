// Reads the operator's pipelines file. Only it can name a file or a URL to write to.
import { dirname } from 'node:path';
import { parse } from 'yaml';
import { MaxmunchError, messageOf } from '../../common/errors.js';
import { MOST_ROUTES, type Route } from '../../logs/conditions/program.js';
import { mapRecordOptions } from '../../logs/option-table.js';
import type { RawRecordOptions } from '../../logs/options.js';
import { Section } from './section.js';
import { elasticsearch } from './sinks/elasticsearch.js';
import { file } from './sinks/file.js';
import { http } from './sinks/http.js';
import { nats } from './sinks/nats.js';
import { otlp } from './sinks/otlp.js';
import type { SinkSettings, SinkType } from './sinks/sink.js';
import { stdout } from './sinks/stream.js';

const SINK_TYPES: Record<string, SinkType> = { stdout, file, nats, http, otlp, elasticsearch };
const NAME = /^[\w-]+$/;
const NO_NAME = 'is not a name: use letters, digits, _ and -';

export interface SinkConfig extends SinkSettings {
  type: string;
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
}

export function readPipelines(text: string, path: string, env: NodeJS.ProcessEnv): Map<string, PipelineConfig> {
  const reading = { folder: dirname(path), env, mistakes: [] as string[] };
  const pipelines = new Map<string, PipelineConfig>();
  try {
    // The parser's own excerpt of the file could show a secret.
    const root = new Section(reading, '', parse(text.replace(/\r\n?/g, '\n'), { merge: true, logLevel: 'error' }));
    const all = root.section('pipelines');
    root.refuseOtherKeys();
    for (const name of all.keys) {
      if (!NAME.test(name)) all.report(name, NO_NAME);
      pipelines.set(name, readPipeline(all.section(name)));
    }
  } catch (error) {
    reading.mistakes.push(`  the file is not valid YAML or JSON: ${messageOf(error).split(':\n')[0]}`);
  }
  if (reading.mistakes.length === 0) return pipelines;
  throw new MaxmunchError('invalid-setting', `${path} (--pipelines) has mistakes:\n${reading.mistakes.join('\n')}`);
}

function readPipeline(section: Section): PipelineConfig {
  const grammar = Array.isArray(section.value('grammar')) ? section.list('grammar') : section.text('grammar');
  if (/[/\\]/.test(String(grammar)))
    section.report('grammar', 'cannot be a path: give its folder to --grammars, and its base name here');
  const options = mapRecordOptions(({ shape, isSafeguard }, key) => {
    if (!section.has(key)) return undefined;
    if (shape === 'boolean') return section.choice(key, [false, true]);
    if (shape !== 'names') return shape === 'string' ? section.text(key) : section.choice(key, shape);
    const names = section.list(key);
    if (isSafeguard && names.length === 0) section.report(key, 'is empty: name one, or leave the key out');
    return names;
  }) as RawRecordOptions;
  const sinks = readOutlets(section);
  const refused = section.has('refused') ? readSink(section, 'refused', () => ({})) : undefined;
  section.refuseOtherKeys();
  return { ...options, grammar, sinks, refused };
}

function readOutlets(pipeline: Section): OutletConfig[] {
  const [hasOne, hasSeveral] = [pipeline.has('sink'), pipeline.has('sinks')];
  if (hasOne && hasSeveral) pipeline.report('', 'has both "sink" and "sinks": give the first a name in the second');
  const read = (parent: Section, key: string): Omit<OutletConfig, 'name'> =>
    readSink(parent, key, (sink) => ({
      when: sink.has('when') ? sink.text('when') : undefined,
      option: hasSeveral ? `sinks.${key}.when` : 'sink.when',
      isOptional: sink.choice('optional', [false, true], false),
    }));
  if (!hasSeveral) return [read(pipeline, 'sink')].map((sink) => ({ ...sink, name: sink.type }));
  const sinks = pipeline.section('sinks');
  if (sinks.keys.length === 0 || sinks.keys.length > MOST_ROUTES)
    sinks.report('', `must name from 1 to ${MOST_ROUTES} sinks`);
  for (const name of sinks.keys) if (!NAME.test(name)) sinks.report(name, NO_NAME);
  return sinks.keys.map((name) => ({ ...read(sinks, name), name }));
}

/** A text stands for a sink that has only its type. */
function readSink<More>(parent: Section, key: string, readMore: (sink: Section) => More): SinkConfig & More {
  const value = parent.value(key);
  const section = parent.section(key, typeof value === 'string' ? { type: value } : value);
  const type = section.choice('type', Object.keys(SINK_TYPES));
  const sink = { type, ...SINK_TYPES[type](section), ...readMore(section) };
  if (type === section.value('type')) section.refuseOtherKeys();
  return sink;
}
