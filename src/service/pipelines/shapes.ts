// Reads a value of the pipelines file by its JSON Schema. It goes on after a mistake, so that one reading finds them all.
import { resolve } from 'node:path';
import Type, { type TSchema, type TString, type TUnsafe } from 'typebox';
import { Check } from 'typebox/value';
import { isRecord } from '../../common/is-record.js';
import { didYouMean } from '../../common/suggest.js';

/** What a schema cannot say. It stands under the keyword `notes`, which is not published. */
interface Notes {
  /** The words for a value that does not fit. */
  fault?: string;
  /** For a text, once its variables are filled in. */
  fits?(text: string): boolean;
  /** It counts from the folder of the file. */
  isPath?: boolean;
  /** Gives a short form its full one. */
  expand?(value: unknown): unknown;
}

/** The keywords that the reading follows. */
interface Shape {
  type?: string;
  enum?: unknown[];
  const?: unknown;
  anyOf?: Shape[];
  items?: Shape;
  minItems?: number;
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: Shape | false;
  propertyNames?: Shape;
  minProperties?: number;
  maxProperties?: number;
  notes?: Notes;
}

export interface Reading {
  folder: string;
  variable(name: string, path: string): string | undefined;
  report(path: string, fault: string): void;
}

export function text(description: string, notes: Notes = {}): TString {
  return Type.String({ description, notes });
}

export function filePath(description: string): TString {
  return text(description, { isPath: true });
}

export function choice<const Choice>(choices: readonly Choice[], description: string): TUnsafe<Choice> {
  return Type.Unsafe<Choice>({ enum: [...choices], description });
}

export function readByShape(schema: TSchema, given: unknown, path: string, reading: Reading): unknown {
  const shape: Shape = schema;
  const value = shape.notes?.expand ? shape.notes.expand(given) : given;
  const refuse = (fault: string): undefined => void reading.report(path, fault);
  if (shape.anyOf) {
    const branch = branchFor(shape.anyOf, value, path, reading);
    return branch && readByShape(branch, value, path, reading);
  }
  if (shape.type === 'object')
    return isRecord(value) ? readObject(shape, value, path, reading) : refuse('must be an object');
  if (shape.items) {
    const { items, minItems = 0 } = shape;
    if (!Array.isArray(value)) return refuse('must be a list');
    if (value.length < minItems) return refuse('is empty: name one, or leave the key out');
    const pathOf = (index: number): string => (items.type === 'string' ? path : `${path}[${index}]`);
    return value.map((item, index) => readByShape(items, item, pathOf(index), reading));
  }
  if (shape.type === 'string')
    return typeof value === 'string' ? readText(shape, value, path, reading) : refuse('must be text');
  return Check(schema, value) ? value : refuse(shape.notes?.fault ?? `must be one of ${shape.enum?.join(', ')}`);
}

/** Several objects are told apart by their `type`. */
function branchFor(branches: Shape[], value: unknown, path: string, reading: Reading): Shape | undefined {
  const kind = Array.isArray(value) ? 'array' : isRecord(value) ? 'object' : typeof value;
  const alike = branches.filter(({ type }) => type === kind);
  if (alike.length < 2 || !isRecord(value)) return alike[0] ?? branches[0];
  const types = alike.map(({ properties }) => properties?.type.const);
  if (!types.includes(value.type)) reading.report(`${path}.type`, `must be one of ${types.join(', ')}`);
  return alike[types.indexOf(value.type)];
}

function readObject(shape: Shape, value: Record<string, unknown>, path: string, reading: Reading): object {
  const { properties = {}, required = [], additionalProperties, propertyNames } = shape;
  const { minProperties = 0, maxProperties = Infinity } = shape;
  const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
  const [keys, known] = [Object.keys(value), Object.keys(properties)];
  if (keys.length < minProperties || keys.length > maxProperties) reading.report(path, shape.notes?.fault ?? '');
  for (const key of required) if (!keys.includes(key)) reading.report(pathOf(key), 'is missing');
  const entries = keys.flatMap((key) => {
    if (propertyNames && !Check(propertyNames, key)) reading.report(pathOf(key), propertyNames.notes?.fault ?? '');
    const own = known.includes(key) ? properties[key] : additionalProperties;
    if (own) return [[key, readByShape(own, value[key], pathOf(key), reading)]];
    reading.report(
      path,
      `has the unknown key "${key}". ${didYouMean(key, known) ?? `Its keys are ${known.join(', ')}.`}`,
    );
    return [];
  });
  return Object.fromEntries(entries);
}

/** `${NAME}` is an environment variable. */
function readText({ notes = {} }: Shape, value: string, path: string, reading: Reading): string {
  let isWhole = true;
  const filled = value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
    const found = reading.variable(name, path);
    isWhole &&= found !== undefined;
    return found ?? '';
  });
  if (isWhole && notes.fits && !notes.fits(filled)) reading.report(path, notes.fault ?? '');
  return notes.isPath ? resolve(reading.folder, filled) : filled;
}
