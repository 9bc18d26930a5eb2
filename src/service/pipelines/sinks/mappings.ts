// Elasticsearch and OpenSearch guess a field's type from its first value. In ["2025-04-01T08:00:00Z", "250ms"] that is a
// date, and then every text is refused. So the members that hold any text are mapped before such a value reaches the index.
import { MaxmunchError } from '../../../common/errors.js';
import { isRecord } from '../../../common/is-record.js';
import type { RecordPlan } from '../../../logs/job.js';
import { membersNamed } from '../../../logs/json-text.js';
import { LINE_MEMBER } from '../../../logs/options.js';
import type { Poster } from './poster.js';
import { Rejected } from './sink.js';

/** What the store itself makes of a string that is no date. */
const TEXT = { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } };
const MAY_HOLD_DATE = /"\d{2,4}[-/]\d/;
const MOST_MAPPING_BYTES = 16 * 1024 * 1024;
/** Date math can name another index with each minute. */
const MINUTE_MS = 60_000;
const MENDED_SUFFIX = '_json';

export function objectIn(body: Buffer): Record<string, unknown> {
  try {
    const parsed: unknown = JSON.parse(body.toString());
    return isRecord(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

export class Mappings {
  private readonly target: string;
  /** With dots. */
  private readonly paths: string[];
  private prepared?: { minute: number; done: Promise<void> };

  constructor(
    private readonly poster: Poster,
    private readonly index: string,
    { grammar, options: { include, target } }: RecordPlan,
    private readonly mayCreate: boolean,
  ) {
    const groups = include.includes('fields') ? new Set(grammar.kinds.flatMap((kind) => kind.groups)) : [];
    // A name with dots is an object to the store, and could clash with another.
    const fields = [...groups].filter((name) => !name.includes('.')).map((name) => `fields.${name}`);
    const own = [...fields, ...(include.includes('template') ? ['variables'] : [])].map((path) => `${target}.${path}`);
    this.paths = own.length > 0 ? [LINE_MEMBER, ...own] : [];
    this.target = target;
  }

  /** A store that does not allow it is left as it is. */
  async prepareFor(lines: Buffer): Promise<void> {
    const minute = this.index.startsWith('<') ? Math.floor(Date.now() / MINUTE_MS) : 0;
    if (this.prepared?.minute !== minute) {
      if (this.paths.length === 0 || !MAY_HOLD_DATE.test(lines.toString('latin1'))) return;
      const done = this.addMissing().catch((error: unknown) => {
        const status = statusOf(error);
        if (!(status < 500) || status === 429) this.prepared = undefined;
      });
      this.prepared = { minute, done };
    }
    await this.prepared.done;
  }

  /** If the error names a member of the target, the record with that as JSON in a string: `data` becomes `data_json`. */
  mended(line: Buffer, error: unknown): Buffer | undefined {
    const [, path = ''] = JSON.stringify(error ?? '').split(`[${this.target}.`);
    const name = /^\w+/.exec(path)?.[0];
    if (!name || name.endsWith(MENDED_SUFFIX)) return undefined;
    const json = line.toString();
    const lex = membersNamed(json, this.target).at(-1);
    const [member] = lex ? membersNamed(json.slice(lex.valueStart, lex.end), name) : [];
    if (!lex || !member) return undefined;
    // The index may be a new one, as after a rollover.
    if (name === 'variables' || name === 'fields') this.prepared = undefined;
    const [start, valueStart, end] = [member.start, member.valueStart, member.end].map((at) => lex.valueStart + at);
    return Buffer.from(
      `${json.slice(0, start)}"${name}${MENDED_SUFFIX}":${JSON.stringify(json.slice(valueStart, end))}${json.slice(end)}`,
    );
  }

  private async addMissing(): Promise<void> {
    const name = encodeURIComponent(this.index);
    const indexes = await this.ask('GET', `${name}/_mapping`).catch(async (error: unknown) => {
      if (statusOf(error) !== 404 || !this.mayCreate) throw error;
      // Either follows the store's templates, as the first record would have. Another process may be quicker.
      await this.ask('PUT', name).catch(() => this.ask('PUT', `_data_stream/${name}`).catch(() => {}));
      return this.ask('GET', `${name}/_mapping`);
    });
    const newest = indexes[Object.keys(indexes).sort().at(-1) ?? ''];
    const mappings = isRecord(newest) ? newest.mappings : undefined;
    if (!isRecord(mappings) || mappings.date_detection === false || String(mappings.dynamic ?? true) !== 'true') return;
    // Its operator has chosen how strings are mapped.
    if (Array.isArray(mappings.dynamic_templates) && mappings.dynamic_templates.length > 0) return;
    const missing = this.paths.filter((path) => !isMapped(mappings, path.split('.')));
    const properties = Object.fromEntries(missing.map((path) => [path, TEXT]));
    if (missing.length > 0) await this.ask('PUT', `${name}/_mapping?write_index_only=true`, { properties });
  }

  private async ask(method: 'GET' | 'PUT', target: string, body?: object): Promise<Record<string, unknown>> {
    const options = { other: { method, target }, contentType: 'application/json', answerBytes: MOST_MAPPING_BYTES };
    return objectIn(await this.poster.post(body && JSON.stringify(body), options));
  }
}

/** Also where something on the way is no ordinary object. */
function isMapped(mapping: unknown, [name, ...rest]: string[]): boolean {
  if (!isRecord(mapping)) return false;
  if (
    name === undefined ||
    (mapping.type ?? 'object') !== 'object' ||
    mapping.enabled === false ||
    mapping.dynamic === 'false'
  )
    return true;
  return isRecord(mapping.properties) && isMapped(mapping.properties[name], rest);
}

function statusOf(error: unknown): number {
  return Number(
    error instanceof Rejected ? error.status : error instanceof MaxmunchError ? error.details.sinkStatus : undefined,
  );
}
