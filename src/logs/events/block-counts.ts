import { COUNTED } from '../../common/kernel-border.js';
import type { Kernel } from '../../runtime/kernel.js';
import type { EventTally } from './tally.js';

const ID_DIGITS = 16;

/** Adds what the kernel has counted in its block. Only a new event's texts are decoded. */
export function addBlockCounts(tally: EventTally, kernel: Kernel): void {
  const words = kernel.wordsOf(kernel.call.countedList());
  const { buffer, byteOffset, length } = kernel.contentsOf(kernel.call.countedTexts());
  const texts = Buffer.from(buffer, byteOffset, length);
  for (let at = 0; at < words.length; at += COUNTED.words) {
    // As much of the ID as a number holds.
    const key = words[at + COUNTED.id + 1] * 2 ** 21 + (words[at + COUNTED.id] >>> 11);
    tally.untimed += words[at + COUNTED.untimed];
    const known = tally.events.get(key);
    if (known) {
      known.count += words[at + COUNTED.count];
      known.before += words[at + COUNTED.earlier];
      continue;
    }
    tally.events.set(key, {
      key,
      event: texts.toString('utf8', words[at + COUNTED.eventStart], words[at + COUNTED.exampleStart]),
      count: words[at + COUNTED.count],
      before: words[at + COUNTED.earlier],
      eventIds: [texts.toString('latin1', words[at + COUNTED.eventStart] - ID_DIGITS, words[at + COUNTED.eventStart])],
      example: texts.toString('utf8', words[at + COUNTED.exampleStart], words[at + COUNTED.exampleEnd]),
      missed: tally.missed,
    });
  }
}
