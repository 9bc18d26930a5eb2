// Decides which lines of one source, and one stream, belong together.
import * as protocol from '../../runtime/record-protocol.js';
import type { TextWarning } from '../../runtime/summary.js';
import type { EngineJob } from '../block-kernel.js';
import { Carry, type SourceKey } from '../carry.js';
import { type LineRule, type LineRules, lineRulesFor, MAIN_MODE, START } from './line-rules.js';
import { LineReader } from './lines.js';
import { CLOSED_EARLY, fail, INCOMPLETE, NO_START, warn } from './notes.js';
import { type Line, Pieces, sizeOf } from './pieces.js';

/** So many lines in a row may wait to be confirmed. It also bounds how often one line is judged. */
const MOST_UNDECIDED = 32;

/** A line reports an error, if at all, this near its start. */
const REPORT_BYTES = 1024;
/** A JSON record with a blank text, which belongs to a trace only if that goes on. */
const BLANK: LineRule = { verdict: 'MAYBE' };

export interface Joining {
  job: EngineJob;
  rules: LineRules;
  reader: LineReader;
  carry: Carry;
}

export function joiningFor(job: EngineJob, carry = new Carry()): Joining {
  const rules = lineRulesFor(job);
  const options = { ...job.options, include: [], masking: undefined, decisions: undefined };
  return { job, rules, carry, reader: new LineReader({ ...job, grammar: rules.grammar, options }) };
}

export class Source {
  /** The position of its latest line. */
  lastPosition = 0;
  /** The first line of the record that may still grow, and that record's size once it has. */
  private head?: Line;
  private size = 0;
  /** False for a head that `startsWith` would have joined to an earlier record, had there been one with room. */
  private headOpens = false;
  private mode = MAIN_MODE;
  private undecided: Line[] = [];
  private blanks = 0;
  /** Of a line that the runtime has split, and whose last part has not come. */
  firstPart?: Line;
  private partsSize = 0;
  /** A record has been given up before its end was known. */
  private wasClosedEarly = false;

  constructor(
    private readonly joining: Joining,
    private readonly key: SourceKey,
  ) {}

  /** Whether the record that this line starts, or may start, can still change. */
  holds(line: Line): boolean {
    return line === this.head || line === this.firstPart || this.undecided.includes(line);
  }

  get isEmpty(): boolean {
    return !this.head && !this.firstPart;
  }

  addBlank(): void {
    this.blanks++;
  }

  add(line: Line): void {
    this.lastPosition = line.position;
    const isSplit = line.flags & protocol.IS_PART || this.firstPart || this.isInCutLine;
    if (isSplit && line.flags & protocol.WAS_WRAPPED) this.addPart(line);
    else this.addWhole(line);
  }

  /** Gives up waiting for further lines. */
  closeRecord(): void {
    while (this.undecided.length > 0) this.rejectUndecided();
    this.head = undefined;
  }

  /** The same while the input goes on. A line that should have joined the record will say so. */
  closeEarly(): void {
    this.closeRecord();
    this.wasClosedEarly = true;
  }

  /** Gives up waiting for the last part of a split line. */
  closeParts(reason: TextWarning = INCOMPLETE.unfinished): void {
    if (!this.firstPart) return;
    this.addPiece(this.takeParts(this.firstPart), reason);
  }

  /** A split line has been given up before its end. */
  private get isInCutLine(): boolean {
    return this.joining.carry.leadOf(this.key) !== undefined;
  }

  private addPart(part: Line): void {
    const size = sizeOf(part);
    if (this.partsSize + size > this.joining.job.limits.recordBytes) this.closeParts(INCOMPLETE.tooLong);
    this.partsSize += size;
    this.firstPart ??= part;
    const line = this.firstPart;
    if (part !== line) {
      line.pieces ??= new Pieces(line);
      line.pieces.addPart(part);
      part.isTaken = true;
    }
    if (part.flags & protocol.IS_PART) return;
    if (this.isInCutLine) this.addPiece(this.takeParts(line), INCOMPLETE.rest);
    else this.addWhole(this.takeParts(line));
  }

  private takeParts(line: Line): Line {
    this.firstPart = undefined;
    this.partsSize = 0;
    if (!line.pieces) return line;
    line.pieces.endParts();
    line.kind = this.joining.reader.kindOf(line.text, MAIN_MODE);
    return line;
  }

  /** A secret may run through the cut. `mask` searches the piece behind its lead, and `redact` withholds it. */
  private addPiece(line: Line, reason: TextWarning): void {
    const { carry, job } = this.joining;
    const { masking } = job.options;
    const isCutOff = reason !== INCOMPLETE.rest;
    const known = carry.leadOf(this.key);
    const lead = known === undefined ? '' : known;
    const isMasked = masking?.redacts === false && lead !== null;
    carry.setLead(this.key, isCutOff ? (isMasked ? lead + line.text.toString() : null) : undefined);
    if (line.flags & protocol.HAS_BLANK_TEXT) {
      line.isTaken = true;
      return;
    }
    if (masking && !isMasked) fail(line, reason);
    else warn(line, reason);
    if (isMasked) line.note = { ...line.note, piece: { lead, isCutOff } };
    if (masking) this.closeRecord();
    else this.addWhole(line);
  }

  private addWhole(line: Line): void {
    const { flags } = line;
    if (!(flags & protocol.HAS_TEXT)) {
      this.closeRecord();
      this.mode = MAIN_MODE;
    } else if (flags & protocol.HAS_BLANK_TEXT && flags & protocol.WAS_WRAPPED) {
      line.isTaken = true;
      this.blanks++;
    } else {
      line.blanksBefore = this.blanks;
      this.blanks = 0;
      this.judge(line);
    }
  }

  /**
   * A line such as "Caused by: …" joins at once. One that only may belong to a trace waits in `undecided`: it joins if a
   * later line does, and otherwise starts a record, after which this line is judged again.
   */
  private judge(line: Line): void {
    for (;;) {
      const rule = this.ruleFor(line);
      const { verdict } = rule;
      const waits = verdict === 'MAYBE' || (verdict === 'REPORTED' && this.followsReport());
      if (verdict === 'JOIN' || (verdict === 'ATTACH' && this.head)) {
        if (this.undecided.length > 0) for (const earlier of this.undecided.splice(0)) this.join(earlier);
        this.join(line);
      } else if (waits && this.head && this.undecided.length < MOST_UNDECIDED) {
        this.undecided.push(line);
      } else if (this.undecided.length > 0) {
        this.rejectUndecided();
        continue;
      } else if (verdict === 'MAYBE') {
        this.startAnew(line);
        return;
      } else {
        this.start(line, true);
      }
      this.mode = rule.next ?? this.mode;
      return;
    }
  }

  /** A line that no rule of the mode matches ends the trace, unless lines are undecided: they come first. */
  private ruleFor(line: Line): LineRule {
    const { job, rules, reader } = this.joining;
    if (line.flags & protocol.HAS_BLANK_TEXT && job.options.multiline) return BLANK;
    if (this.mode !== MAIN_MODE) {
      const rule = ruleOfKind(rules, reader.kindOf(line.text, this.mode));
      if (rule || this.undecided.length > 0) return rule ?? rules.otherwise;
      this.mode = MAIN_MODE;
    }
    return ruleOfKind(rules, line.kind) ?? rules.otherwise;
  }

  private followsReport(): boolean {
    const { rules, reader } = this.joining;
    const { head, undecided } = this;
    if (!head || head.pieces?.hasLines || undecided.length > 0) return false;
    return reader.kindOf(head.text.subarray(0, REPORT_BYTES), rules.reportMode) >= 0;
  }

  /** They were no part of the trace, so the first starts a record and the others are judged again. */
  private rejectUndecided(): void {
    const [first, ...others] = this.undecided.splice(0);
    this.startAnew(first);
    for (const line of others) this.judge(line);
  }

  private startAnew(line: Line): void {
    this.start(line, true);
    this.mode = ruleOfKind(this.joining.rules, line.kind)?.next ?? MAIN_MODE;
  }

  private start(line: Line, opens: boolean): void {
    line.blanksBefore = 0;
    this.head = this.joining.rules.joinsNothing ? undefined : line;
    this.headOpens = opens;
    this.wasClosedEarly = false;
  }

  private join(line: Line): void {
    const { job } = this.joining;
    const { head } = this;
    const { startsWith, source, unwrap } = job.options;
    if (head && !head.pieces?.hasLines) this.size = sizeOf(head);
    const size = this.size + line.blanksBefore + 1 + sizeOf(line);
    if (!head || size > job.limits.recordBytes) {
      // By itself, `startsWith` tells of this with `no-start`.
      const tells = startsWith.length === 0 || source !== undefined || unwrap !== undefined;
      if (tells && (head || this.wasClosedEarly)) warn(line, CLOSED_EARLY);
      this.start(line, startsWith.length === 0);
      return;
    }
    if (!this.headOpens && !head.pieces?.hasLines) warn(line, NO_START);
    head.pieces ??= new Pieces(head);
    head.pieces.addLine(line);
    line.isTaken = true;
    this.size = size;
  }
}

function ruleOfKind({ byKind }: LineRules, kind: number): LineRule | undefined {
  if (kind === protocol.COSTLY_START) return START;
  return kind >= 0 && kind < byKind.length ? byKind[kind] : undefined;
}
