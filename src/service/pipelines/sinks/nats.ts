import Type from 'typebox';
import { text } from '../shapes.js';
import { sinkType } from './sink.js';

const SUBJECT = text("Of a stream of your own; by default the pipeline's results.", {
  fits: (subject) => subject.split('.').every((part) => /^[^\s*>]+$/.test(part)),
  fault: 'must be a NATS subject without wildcards',
});

/** The sink itself is in ../../nats/, which is loaded only with --nats. */
export const nats = sinkType({ subject: Type.Optional(SUBJECT) }, ({ subject }) => ({
  open({ natsSink, pipeline, plan }) {
    if (!natsSink) throw new Error('A NATS sink needs --nats.');
    return natsSink(pipeline, plan.options.target, subject);
  },
}));
