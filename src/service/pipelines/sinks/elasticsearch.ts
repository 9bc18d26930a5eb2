// `_bulk` answers 200 even if it has stored nothing. Only its items say what became of each record.
import { MaxmunchError } from '../../../common/errors.js';
import { isRecord } from '../../../common/is-record.js';
import { ByteList } from '../../../io/byte-list.js';
import type { Records } from '../records.js';
import { text } from '../shapes.js';
import { Mappings, objectIn } from './mappings.js';
import { POST_KEYS, Poster, type PostSettings, postSettings } from './poster.js';
import { type Leftovers, Rejected, type Sink, type SinkContext, sinkType, sinkUnavailable } from './sink.js';

const REFUSING_STATUSES = [400, 409, 413, 422];
/** These come with a 400, but are about the index. */
const INDEX_FAULT = /^(index_closed|invalid_index_name|validation)_exception$/;
/** These are about one document, even if every document has one. */
const DOCUMENT_FAULT = /pars(e|ing)|mapping|mapper|version_conflict|failure_store/;
const IN_FAILURE_STORE = {
  type: 'failure_store',
  reason: 'The document has gone to the failure store, not to the index.',
};
const LONGEST_STAMP = 48;
const ANSWER_BYTES_PER_RECORD = 4096;
const SPARE_ANSWER_BYTES = 0x10000;

interface Item {
  index: number;
  status: number;
  error?: unknown;
}

const INDEX = text('The index or data stream.', {
  // Date math, as in <logs-{now/d}>, has rules of its own.
  fits: (name) => (/^[^-_+]/.test(name) && !/[A-Z\\/*?"<>|\s,#:]/.test(name)) || /^<.+>$/.test(name),
  fault:
    'must be the name of an index or a data stream: lower case, without spaces or \\ / * ? " < > | , # :, and not starting with - _ +',
});

export const elasticsearch = sinkType({ ...POST_KEYS, index: INDEX }, (given) => ({
  open: (context) => new BulkSink(postSettings(given), given.index, context),
}));

class BulkSink implements Sink {
  readonly batchBytes: number;
  private readonly poster: Poster;
  private readonly mappings: Mappings;
  private readonly action: Buffer;

  constructor(settings: PostSettings, index: string, { plan }: SinkContext) {
    this.batchBytes = settings.batchBytes;
    this.poster = new Poster(settings, '/_bulk');
    this.mappings = new Mappings(this.poster, index, plan, !/[?&]require_alias(?!=false)/.test(settings.url));
    // A data stream takes no other action.
    this.action = Buffer.from(`${JSON.stringify({ create: { _index: index } })}\n`);
  }

  async deliver(records: Records): Promise<Leftovers> {
    await this.mappings.prepareFor(records.lines);
    const failed = await this.failuresOf(records);
    const refused = failed.filter(
      ({ status, error }) =>
        (REFUSING_STATUSES.includes(status) || error === IN_FAILURE_STORE) && !INDEX_FAULT.test(faultOf(error).type),
    );
    const isRefused = new Set(refused);
    const passing = failed.filter((item) => !isRefused.has(item));
    const reasonOf = ({ error }: Item): string | undefined => this.poster.fitToShow(faultOf(error).reason);
    // A wrong setting looks like this, such as an ingest pipeline that does not exist.
    if (refused.length === records.count && !refused.some(({ error }) => DOCUMENT_FAULT.test(faultOf(error).type)))
      throw new Rejected(refused[0].status, reasonOf(refused[0]));

    const refusals = refused.map((item) => ({ indexes: [item.index], status: item.status, reason: reasonOf(item) }));
    if (passing.length === 0) return { refusals };
    const details = { sinkStatus: passing[0].status, sinkReason: reasonOf(passing[0]) };
    const error = sinkUnavailable(
      `status ${details.sinkStatus} for ${passing.length} of ${records.count} records`,
      details,
    );
    return { refusals, again: { indexes: passing.map(({ index }) => index), error } };
  }

  close(): Promise<void> {
    return this.poster.close();
  }

  /** A record is not lost for what the pipeline has added to it: such a one is sent again in a form that fits. */
  private async failuresOf(records: Records): Promise<Item[]> {
    const failed = await this.post(records);
    const mended = failed.flatMap((item) => {
      const line = item.status === 400 ? this.mappings.mended(records.line(item.index), item.error) : undefined;
      return line ? [{ item, line }] : [];
    });
    if (mended.length === 0) return failed;
    const again = records.pick(mended.map(({ item }) => item.index)).withLines(mended.map(({ line }) => line));
    const still = await this.failuresOf(again).catch((error: unknown): Item[] => {
      if (error instanceof Rejected) return mended.map(({ item }, index) => ({ ...item, index }));
      if (error instanceof MaxmunchError) return mended.map((_, index) => ({ index, status: 503 }));
      throw error;
    });
    const wasMended = new Set(mended.map(({ item }) => item));
    const renumbered = still.map((item) => ({ ...item, index: mended[item.index].item.index }));
    return [...failed.filter((item) => !wasMended.has(item)), ...renumbered].sort((a, b) => a.index - b.index);
  }

  /** Resolves to the items that have failed. */
  private async post(records: Records): Promise<Item[]> {
    const { rows, count, lines } = records;
    const body = new ByteList(lines.length + count * (this.action.length + LONGEST_STAMP));
    for (let index = 0; index < count; index++) {
      body.append(this.action);
      // A data stream refuses a document without it.
      body.write(rows.hasTimestampMember(index) ? '{' : `{"@timestamp":"${rows.timeText(index)}",`);
      body.append(records.line(index), 1);
    }
    const answer = await this.poster.post(body.bytes, {
      contentType: 'application/x-ndjson',
      // An item's error may quote its record, and so may the error's causes.
      answerBytes: SPARE_ANSWER_BYTES + ANSWER_BYTES_PER_RECORD * count + 4 * lines.length,
      reasonOf: (text) => faultOf(objectIn(text).error).reason || text.toString(),
    });
    const { items } = objectIn(answer);
    if (!Array.isArray(items) || items.length !== count)
      throw sinkUnavailable('its answer is not that of _bulk, with an item for each record');
    return items.flatMap((item: unknown, index) => {
      const [result] = isRecord(item) ? Object.values(item) : [];
      if (!isRecord(result) || typeof result.status !== 'number')
        throw sinkUnavailable('an item of its answer has no status');
      const { status, error = result.failure_store === 'used' ? IN_FAILURE_STORE : undefined } = result;
      return status < 200 || status >= 300 || error ? [{ index, status, error }] : [];
    });
  }
}

function faultOf(error: unknown): { type: string; reason: string } {
  const { type = '', reason = '' } = isRecord(error) ? error : { reason: error ?? '' };
  // The preview is a piece of the record, which must stay out of the log.
  const words = String(reason).replace(/ ?Preview of field's value.*/s, '');
  return { type: String(type), reason: [type, words].filter(Boolean).join(': ') };
}
