// Makes blocks for the engine of records whose lines are settled.
import * as protocol from '../../runtime/record-protocol.js';
import type { EngineJob } from '../block-kernel.js';
import { BlockBuilder } from '../blocks.js';
import { AMBIGUOUS_TEXT } from '../faults.js';
import { spelled } from '../json-text.js';
import { NO_SOURCE } from './notes.js';
import { type Line, type Pieces, warningsOf } from './pieces.js';

const MEMBERS = -1 << protocol.MEMBERS_SHIFT;
const FRAME_FLAGS = protocol.IS_UNREAD | protocol.IS_MEASURED | protocol.WAS_WRAPPED | MEMBERS;

export class RecordWriter extends BlockBuilder {
  constructor(private readonly job: EngineJob) {
    super();
  }

  write(head: Line): void {
    if (head.pieces) {
      this.writeJoined(head, head.pieces);
      return;
    }
    // The engine leaves a record that has a note to the note, also for the invalid bytes of its JSON.
    const note = head.note?.warnings && head.isJson ? { ...head.note, warnings: warningsOf(head) } : head.note;
    this.addStretch(head.records, head.start, head.end, head.flags & FRAME_FLAGS, note);
  }

  private writeJoined(head: Line, pieces: Pieces): void {
    const { records, start, end } = head;
    const warnings = pieces.allWarnings();
    const { source, masking } = this.job.options;
    if (source !== undefined && !head.hasSource) warnings.push(NO_SOURCE);
    const { error, piece } = head.note ?? {};
    const flags = protocol.IS_MEASURED | (head.flags & (protocol.WAS_WRAPPED | MEMBERS));
    if (!head.isJson) {
      const { text, textStart } = head;
      const record = textStart === start ? text : Buffer.concat([records.subarray(start, textStart), text]);
      const note = warnings.length > 0 || error ? { warnings, error, piece } : undefined;
      this.add(record, flags, note);
      return;
    }
    const others = pieces.joinedRecords();
    const isAmbiguous = masking?.redacts && (pieces.hasAmbiguousText || head.flags & protocol.HAS_AMBIGUOUS_TEXT);
    const text = spelled(head.text.toString());
    const record = Buffer.from(
      `${records.subarray(start, head.valueStart)}${text}${records.subarray(head.memberEnd, end)}`,
    );
    const note = { warnings, piece, error: isAmbiguous ? AMBIGUOUS_TEXT : error };
    const needsHost = others.length > 0 || warnings.length > 0 || note.error;
    this.addJoined(others);
    this.add(record, flags, needsHost ? note : undefined);
  }
}
