// What the pipelines file may hold. The service reads it by this schema, and editors get the same one.
import Type, { type TProperties, type TSchema } from 'typebox';
import { MOST_ROUTES } from '../../logs/conditions/program.js';
import { mapRecordOptions } from '../../logs/option-table.js';
import { LISTENER } from '../syslog/settings.js';
import { choice, text } from './shapes.js';
import { elasticsearch } from './sinks/elasticsearch.js';
import { file } from './sinks/file.js';
import { http } from './sinks/http.js';
import { nats } from './sinks/nats.js';
import { otlp } from './sinks/otlp.js';
import type { SinkType } from './sinks/sink.js';
import { stdout } from './sinks/stream.js';

export const SINK_TYPES: Record<string, SinkType> = { stdout, file, nats, http, otlp, elasticsearch };

const CLOSED = { additionalProperties: false };
const SWITCH = [false, true];
const NAME = Type.String({ pattern: '^[\\w-]+$', notes: { fault: 'is not a name: use letters, digits, _ and -' } });

function named(member: TSchema, options: object = {}): TSchema {
  return Type.Unsafe({ type: 'object', propertyNames: NAME, additionalProperties: member, ...options });
}

/** A text stands for a sink that has only its type. */
function sink(description: string, more: TProperties): TSchema {
  const forms = Object.entries(SINK_TYPES).map(([type, { keys }]) =>
    Type.Object({ type: Type.Literal(type), ...keys, ...more }, CLOSED),
  );
  const bare = Object.keys(SINK_TYPES).filter((_, index) => forms[index].required.length === 1);
  const expand = (value: unknown): unknown => (typeof value === 'string' ? { type: value } : value);
  return Type.Union([...forms, choice(bare, description)], { description, notes: { expand } });
}

const OUTLET = sink('Where the records go.', {
  when: Type.Optional(text('It gets only the records that meet this condition.')),
  optional: Type.Optional(choice(SWITCH, 'Its failure neither fails nor holds up a batch.')),
});

const RECORD_KEYS = mapRecordOptions(({ shape, description, isSafeguard }) => {
  if (shape === 'string') return Type.Optional(text(description));
  if (shape !== 'names') return Type.Optional(choice<unknown>(shape === 'boolean' ? SWITCH : shape, description));
  const list = Type.Array(Type.String(), isSafeguard ? { minItems: 1 } : {});
  return Type.Optional(Type.Union([Type.String(), list], { description }));
});

const GRAMMAR = text('A built-in, auto, a file of --grammars, a stored name or an ID.', {
  fits: (reference) => !/[/\\]/.test(reference),
  fault: 'cannot be a path: give its folder to --grammars, and its base name here',
});

const PIPELINE = Type.Object(
  {
    grammar: Type.Union([GRAMMAR, Type.Array(GRAMMAR)], { description: 'One grammar, or a list.' }),
    ...RECORD_KEYS,
    sink: Type.Optional(OUTLET),
    sinks: Type.Optional(
      named(OUTLET, {
        description: 'Several sinks, by name.',
        minProperties: 1,
        maxProperties: MOST_ROUTES,
        notes: { fault: `must name from 1 to ${MOST_ROUTES} sinks` },
      }),
    ),
    refused: Type.Optional(sink('Where copies of the records go that another sink will never take.', {})),
    listen: Type.Optional(Type.Array(LISTENER, { description: 'Ports on which the server takes syslog.' })),
  },
  { ...CLOSED, oneOf: [{ required: ['sink'] }, { required: ['sinks'] }] },
);

export const PIPELINES_FILE = Type.Object(
  { $schema: Type.Optional(text('For editors.')), pipelines: named(PIPELINE) },
  { $schema: 'http://json-schema.org/draft-07/schema#', title: 'The pipelines file of maxmunch', ...CLOSED },
);

export function publishedSchema(): string {
  return `${JSON.stringify(PIPELINES_FILE, (key, value) => (key === 'notes' ? undefined : value), 2)}\n`;
}
