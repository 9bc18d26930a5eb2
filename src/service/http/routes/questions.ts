// The routes that answer a question about a log, in place of its records.
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import { jsonOf } from '../../../logs/answers.js';
import { countingJob, NEW_SINCE, reportOf, sinceOf } from '../../../logs/events/report.js';
import type { RecordJob, RecordTotals } from '../../../logs/job.js';
import type { RawRecordOptions } from '../../../logs/options.js';
import { questionsOf, type RawStatsOptions, STATS_OPTIONS, statsReportOf } from '../../../logs/stats/report.js';
import { streamAnswer } from '../answer.js';
import type { TextBody } from '../body.js';
import { storedHandler } from '../scan-handlers.js';
import { json, ListParams, nameList, PROBLEMS, query } from '../schemas.js';
import { type App, runnerFor, type Services } from '../services.js';
import { RECORD_PARAMETERS, recordJobFor, recordsBody } from './records.js';

type EventOptions = RawRecordOptions & { newSince?: string };
type StatsOptions = RawRecordOptions & RawStatsOptions;

const FORMAT = {
  mediaType: 'application/json',
  failure: (error: object): string => `\n${JSON.stringify({ error })}\n`,
};
const SHARED = {
  tags: ['records'],
  description: 'It takes the options of records, of which include and target change nothing.',
  params: ListParams,
  describedBody: recordsBody,
};

export function questionRoutes(app: App, services: Services): void {
  const answer = (
    reply: FastifyReply,
    job: RecordJob,
    body: TextBody,
    piecesOf: (totals: RecordTotals) => Promise<Iterable<Uint8Array>>,
  ): Promise<void> =>
    streamAnswer(reply, FORMAT, body.upload, async (send) => {
      const totals = await runnerFor(reply, services)({ ...job, keepsShape: false }, body.chunks, send);
      for (const piece of await piecesOf(totals)) await send(piece);
    });

  app.post(
    '/v1/grammars/:grammar/events',
    {
      schema: {
        ...SHARED,
        operationId: 'countEvents',
        summary: 'Say what is in a log: its events, the most frequent first',
        querystring: Type.Unsafe<EventOptions>(
          query({ ...RECORD_PARAMETERS, newSince: Type.String({ description: NEW_SINCE }) }),
        ),
        describedAnswers: { 200: json('The events.', Type.Ref('EventReport')), ...PROBLEMS },
      },
    },
    storedHandler(
      services,
      async (reply, grammar, raw: EventOptions, body) => {
        const job = countingJob(
          await recordJobFor(reply, services, grammar, { ...raw, ...sinceOf(raw.newSince) }, body),
        );
        await answer(reply, job, body, async (totals) => {
          const { events, summary } = await reportOf(totals, job.limits, raw.newSince !== undefined);
          return jsonOf('events', events, summary);
        });
      },
      true,
    ),
  );

  app.post(
    '/v1/grammars/:grammar/stats',
    {
      schema: {
        ...SHARED,
        operationId: 'countGroups',
        summary: 'Count the records of a log by some fields, with the percentiles of a number',
        querystring: Type.Unsafe<StatsOptions>(
          query({
            by: nameList(STATS_OPTIONS.by),
            of: Type.String({ description: STATS_OPTIONS.of }),
            top: Type.Integer({ minimum: 1, description: STATS_OPTIONS.top }),
            every: Type.String({ description: STATS_OPTIONS.every }),
            ...RECORD_PARAMETERS,
          }),
        ),
        describedAnswers: { 200: json('The groups.', Type.Ref('StatsReport')), ...PROBLEMS },
      },
    },
    storedHandler(
      services,
      async (reply, grammar, raw: StatsOptions, body) => {
        const job = await recordJobFor(reply, services, grammar, { ...raw, ...questionsOf(raw) }, body);
        await answer(reply, job, body, async (totals) => {
          const { groups, summary } = statsReportOf(totals, raw, job.limits);
          return jsonOf('groups', groups, summary);
        });
      },
      true,
    ),
  );
}
