// `records --pipeline`: what a pipeline would deliver, and to which sinks.
import type { Command } from 'commander';
import { MaxmunchError } from '../common/errors.js';
import { ByteList } from '../io/byte-list.js';
import { RECORD_OPTIONS } from '../logs/option-table.js';
import { type Rows, readingRows } from '../logs/rows.js';
import type { Send } from '../runtime/output.js';
import type { OfflineSettings } from '../service/offline.js';
import { type RecordFlags, RecordRun } from './record-run.js';

/** These stand for a request's Content-Type. */
const OF_THE_INPUT = ['input', 'encoding'];

export async function openDryRun(
  command: Command,
  name: string,
  settings: OfflineSettings & RecordFlags,
): Promise<[RecordRun, (send: Send) => Send]> {
  const clash = command.options.find((flag) => {
    const key = flag.attributeName();
    return key in RECORD_OPTIONS && !OF_THE_INPUT.includes(key) && command.getOptionValueSource(key) === 'cli';
  });
  if (clash)
    throw new MaxmunchError(
      'invalid-setting',
      `A dry run takes its options from the pipeline, so set ${clash.long} there.`,
    );
  const [config, plan] = await (await import('../service/offline.js')).planDryRun(settings, name);
  const { input = settings.input, encoding = settings.encoding, sinks } = config;
  const run = new RecordRun(
    { ...plan, options: { ...plan.options, showsDropped: true } },
    { threads: settings.threads, input, encoding },
  );
  return [
    run,
    (send) =>
      withSinks(
        sinks.map((sink) => sink.name),
        send,
      ),
  ];
}

/** Puts each record into a line of `{sinks, record}`. */
function withSinks(names: string[], send: Send): Send {
  const output = new ByteList();
  let rows: Rows;
  let [index, left] = [0, 0];
  return readingRows({
    takeRows(next) {
      [rows, index] = [next, -1];
    },
    async takeLines(bytes) {
      for (let at = 0; at < bytes.length; ) {
        if (left === 0) {
          left = rows.length(++index);
          output.write(`{"sinks":${JSON.stringify(names.filter((_, route) => rows.goesTo(index, route)))},"record":`);
        }
        const length = Math.min(left, bytes.length - at);
        left -= length;
        output.append(bytes, at, at + length - Number(left === 0));
        if (left === 0) output.write('}\n');
        at += length;
      }
      await send(output.take());
    },
  });
}
