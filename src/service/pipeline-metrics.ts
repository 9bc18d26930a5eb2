// The metrics of pipelines, their sinks and their listeners. Every label comes from the operator's files or grammars.
import type { Core } from './core.js';
import type { Metrics, Reading, Series } from './metrics.js';
import type { SinkCounts } from './pipelines/courier.js';
import type { Ledger } from './pipelines/ledger.js';
import type { Outlet, Pipeline } from './pipelines/pipeline.js';
import type { Listener } from './syslog/listener.js';
import type { Listeners } from './syslog/listeners.js';

type Value = number | boolean | undefined;

/** Makes readings with a series for each of some items, except where there is no value. */
function readingsOf<Item>(items: () => [string[], Item][]): (help: string, read: (item: Item) => Value) => Reading {
  return (help, read) => ({
    help,
    read: () =>
      items().flatMap(([labels, item]): Series[] => {
        const value = read(item);
        return value === undefined ? [] : [[labels, Number(value)]];
      }),
  });
}

export function addPipelineMetrics(metrics: Metrics, { pipelines, setup: { reloads } }: Core): void {
  metrics.add({
    reloads_total: { help: 'Reloads that have succeeded.', read: () => reloads.done },
    reload_failures_total: { help: 'Reloads that have failed.', read: () => reloads.failed },
    last_reload_failed: {
      help: '1 while the files are not those in service.',
      read: () => Number(reloads.hasLastFailed),
    },
  });

  const ofPipeline = readingsOf<Pipeline>(() => pipelines.all.map((pipeline) => [[pipeline.name], pipeline]));
  const count = (help: string, key: keyof Ledger['counts']): Reading =>
    ofPipeline(help, ({ ledger }) => ledger.counts[key]);
  const sum = (help: string, key: 'refused' | 'retries'): Reading =>
    ofPipeline(help, ({ ledger }) => [...ledger.sinks.values()].reduce((total, counts) => total + counts[key], 0));
  metrics.add(
    {
      records_received_total: count('Records in the batches that were acknowledged.', 'received'),
      records_dropped_total: count('Records that went to no sink.', 'dropped'),
      record_warnings_total: count('Records that were delivered with a warning.', 'warned'),
      pipeline_record_errors_total: count('Records that were delivered with an error.', 'errors'),
      batches_unavailable_total: count('Batches that had to be sent again, as after a 503.', 'unavailable'),
      records_refused_total: sum('Records that a sink will never take.', 'refused'),
      sink_retries_total: sum('Times that a part has waited to be sent again.', 'retries'),
      record_lag_seconds: ofPipeline(
        "How old the last batch's records were, by their own times.",
        ({ ledger }) => ledger.lagSeconds,
      ),
      pipeline_behind: ofPipeline("1 while it cannot follow its grammar's name.", ({ name }) =>
        pipelines.isBehind(name),
      ),
    },
    ['pipeline'],
  );

  const byLabel = (help: string, key: 'masked' | 'formats'): Reading => ({
    help,
    read: () =>
      pipelines.all.flatMap(({ name, ledger }) => [...ledger[key]].map(([label, n]): Series => [[name, label], n])),
  });
  metrics.add({ masked_total: byLabel('What the pipelines have masked, by type.', 'masked') }, ['pipeline', 'type']);
  metrics.add({ records_by_format_total: byLabel('Records received, by format.', 'formats') }, ['pipeline', 'format']);

  const ofSink = readingsOf<Outlet>(() =>
    pipelines.all.flatMap(({ name, outlets }) =>
      outlets.map((outlet): [string[], Outlet] => [[name, outlet.name], outlet]),
    ),
  );
  const own = (help: string, key: keyof SinkCounts): Reading => ofSink(help, ({ courier }) => courier.counts[key]);
  metrics.add(
    {
      sink_delivered_total: own('Records that the sink has taken.', 'delivered'),
      sink_refused_total: own('Records that the sink will never take.', 'refused'),
      records_missed_total: ofSink(
        'Records that an optional sink has not got.',
        ({ backlog, courier }) => backlog && courier.counts.missed,
      ),
      sink_last_delivery_timestamp_seconds: own('When the sink last took a record, or 0.', 'lastDelivery'),
      sink_failing: own('1 if the last offer to the sink has failed.', 'isFailing'),
    },
    ['pipeline', 'sink'],
  );
}

export function addListenerMetrics(metrics: Metrics, listeners: Listeners): void {
  const labelsOf = ({ pipeline, protocol, address }: Listener): string[] => [pipeline, `${protocol}://${address}`];
  const ofListener = readingsOf<Listener>(() => listeners.all.map((listener) => [labelsOf(listener), listener]));
  const count = (help: string, key: keyof Listener['counts']): Reading => ofListener(help, ({ counts }) => counts[key]);
  metrics.add(
    {
      listener_connections: count('Connections that are read.', 'connections'),
      listener_waiting_connections: count('Connections that wait unread for the memory budget.', 'waiting'),
      listener_bad_frames_total: count('Frames that were passed on with an error.', 'badFrames'),
      listener_failed_handshakes_total: count('Connections that have ended before TLS was set up.', 'failedHandshakes'),
      listener_resets_total: count('Connections that have broken off.', 'resets'),
      listener_queued_bytes: ofListener('What has been read and not yet delivered.', ({ queuedBytes }) => queuedBytes),
    },
    ['pipeline', 'listener'],
  );
  const read = (): Series[] =>
    listeners.all.flatMap((listener) =>
      Object.entries(listener.losses()).map(([reason, lost]): Series => [[...labelsOf(listener), reason], lost]),
    );
  metrics.add({ listener_lost_total: { help: 'Messages that are lost.', read } }, ['pipeline', 'listener', 'reason']);
}
