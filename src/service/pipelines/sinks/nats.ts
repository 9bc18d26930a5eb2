import type { SinkType } from './sink.js';

/** The sink itself is in ../../nats/, which is loaded only with --nats. */
export const nats: SinkType = (section) => {
  const isSubject = (text: string): boolean => text.split('.').every((part) => /^[^\s*>]+$/.test(part));
  const subject = section.has('subject')
    ? section.textThat('subject', isSubject, 'must be a NATS subject without wildcards')
    : undefined;
  return {
    open({ natsSink, pipeline, plan }) {
      if (!natsSink) throw new Error('A NATS sink needs --nats.');
      return natsSink(pipeline, plan.options.target, subject);
    },
  };
};
