// The delivery of one batch, part by part.
//
// A sink answers 400 both to records that it cannot take and to a wrong setting, such as a table that does not exist. To
// drop the first is right, and to drop the second loses everything. So such a refusal counts only if it is repeated after
// the sink has taken other records: a later part, a record offered by itself, or those of another batch.
import { MaxmunchError } from '../../common/errors.js';
import type { Courier, Part, Patience } from './courier.js';
import { quoted, type Refusal } from './sinks/sink.js';

/** Refused parts are held until it is clear whose fault they are. */
const MOST_DOUBTED_PARTS = 3;

export class Shipment {
  private doubted: Part[] = [];
  private hasDelivered = false;

  constructor(
    private readonly courier: Courier,
    private readonly patience: Patience,
    /** Is told once of each part that is settled, with what the sink will never take of it. */
    private readonly onSettled: (part: Part, refusals: Refusal[]) => Promise<void> | void,
  ) {}

  async add(part: Part): Promise<void> {
    const { accepted } = this.courier;
    await this.courier.send(part.again(), this.patience);
    this.hasDelivered ||= part.doubts.length === 0 && this.courier.accepted > accepted;
    this.doubted.push(part);
    await this.settle();
    if (this.doubted.length >= MOST_DOUBTED_PARTS) await this.clearDoubts(false);
  }

  end(): Promise<void> {
    return this.clearDoubts(true);
  }

  private async settle(isProved = false): Promise<void> {
    const { courier } = this;
    for (const part of isProved ? [] : this.doubted)
      if (part.doubts.some(({ accepted }) => accepted < courier.accepted))
        await courier.send(part.again(), this.patience);
    const settled = this.doubted.filter(({ doubts }) => isProved || doubts.length === 0);
    this.doubted = this.doubted.filter((part) => !settled.includes(part));
    for (const part of settled) await this.onSettled(part, [...part.refusals, ...part.doubts]);
  }

  private async clearDoubts(isAtEnd: boolean): Promise<void> {
    const { courier, patience } = this;
    for (let failures = 1; ; failures++) {
      await this.settle();
      const doubts = this.doubted.flatMap((part) => part.doubts);
      if (doubts.length === 0) return;
      // A batch's last part, or a lone record, from a sink that has just taken others.
      const isLikelyRight =
        isAtEnd && doubts.length === 1 && (this.hasDelivered || (courier.isTrusted && doubts[0].records === 1));
      courier.isTrusted = false;
      if (isLikelyRight) return this.settle(true);
      if (await courier.probe(doubts[0], patience)) continue;

      const { sinkStatus, sinkReason } = doubts[0].error.details;
      const message = `The sink refuses every record with status ${sinkStatus}, so a setting may be wrong. Send the batch again.${quoted(sinkReason)}`;
      // Whoever can send the batch again later is told at once.
      const deadline = patience.ms === Infinity ? Infinity : 0;
      await courier.waitAfter(
        new MaxmunchError('sink-unavailable', message, { sinkStatus, sinkReason }),
        failures,
        deadline,
        patience,
      );
      for (const part of this.doubted) await courier.send(part.again(), patience);
    }
  }
}
