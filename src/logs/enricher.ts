// Writes one record back, with its `lex`.
import { MaxmunchError } from '../common/errors.js';
import { type Limits, limitError } from '../common/limits.js';
import type { CompiledGrammar } from '../compiler/compile.js';
import { refuseUtf16Inside } from '../io/decode.js';
import { PAUSE } from '../runtime/processor.js';
import { WRITE_FIELDS, WRITE_TEMPLATE } from '../runtime/protocol.js';
import type { TextWarning } from '../runtime/summary.js';
import type { Token } from '../runtime/tokens.js';
import { Copies } from './copies.js';
import type { Envelope, Incoming, RecordError } from './incoming.js';
import { type Member, memberAt, membersNamed, withoutMembers } from './json-text.js';
import { type Mask, MaskedText } from './masked-text.js';
import { LINE_MEMBER, type RecordOptions } from './options.js';
import { RecordScan } from './record-scan.js';
import { tokensOfRecord } from './record-tokens.js';
import { Redactor } from './redaction.js';

/** What goes into `lex` besides the kernel's members. */
interface Extras {
  tokens?: Token[];
  symbols?: string[];
  warnings?: TextWarning[];
  error?: RecordError;
}

/** The JSON around a record's text, up to the record's closing brace; and members of `lex` that are JSON already. */
interface Surround {
  before: string;
  /** Undefined where the text stays in `before` as it came. */
  after?: string;
  rawExtras: string;
}

const LINE_SURROUND: Surround = { before: `{"${LINE_MEMBER}":"`, after: '"', rawExtras: '' };
const WITHHELD = ' Its content is withheld, since it could not be redacted.';

export class Enricher {
  readonly scan: RecordScan;
  private readonly redactor?: Redactor;
  readonly kernelMembers: number;
  readonly lexOpening: string;

  constructor(
    private readonly grammar: CompiledGrammar,
    private readonly options: RecordOptions,
    private readonly limits: Limits,
  ) {
    const { include, redact, search, target } = options;
    const withFields = include.includes('fields');
    if (redact.length > 0) this.redactor = new Redactor(grammar, redact, search, limits);
    this.scan = new RecordScan(grammar, { limits, withFields, wanted: this.redactor?.wanted });
    this.kernelMembers = (withFields ? WRITE_FIELDS : 0) | (include.includes('template') ? WRITE_TEMPLATE : 0);
    this.lexOpening = `${JSON.stringify(target)}:{`;
  }

  release(): void {
    this.scan.release();
    this.redactor?.release();
  }

  /** Yields only pauses; the JSON gathers in `scan`. Returns what was written besides the kernel's members. */
  *enrich(record: Incoming, ending: string): Generator<Uint8Array, Extras> {
    let { error } = record;
    try {
      if (!error) return yield* this.writeScanned(record, ending);
    } catch (thrown) {
      if (!(thrown instanceof MaxmunchError)) throw thrown;
      error = { code: thrown.code, message: thrown.message };
    }
    if (this.redactor) {
      this.scan.write(
        `{${this.lexOpening}"error":${JSON.stringify({ ...error, message: error.message + WITHHELD })}}}${ending}`,
      );
    } else {
      this.scan.load(record.text);
      this.write(this.surroundOf(record), 0, { error, warnings: record.warnings }, ending);
    }
    return { error };
  }

  // Nothing is written until all that can fail is done.
  private *writeScanned(record: Incoming, ending: string): Generator<Uint8Array, Extras> {
    const { scan, redactor } = this;
    scan.load(record.text);
    while (!scan.findSpans()) yield PAUSE;
    const extras: Extras = { tokens: undefined, warnings: scan.warnings().concat(record.warnings ?? []) };
    const wantsTokens = this.options.include.includes('tokens');
    let copies: Copies | undefined;
    if (wantsTokens || redactor) {
      const clear = scan.bytes();
      if (wantsTokens) {
        const { tokens, symbols, warnings } = yield* tokensOfRecord(this.grammar, clear, this.limits);
        Object.assign(extras, { tokens, symbols });
        extras.warnings?.push(...warnings);
      }
      if (redactor) copies = yield* this.redact(redactor, clear, extras);
    }
    this.write(this.surroundOf(record, copies), this.kernelMembers, extras, ending);
    return extras;
  }

  /** Leaves the masked text and its spans in the kernel. Returns nothing if there was nothing to mask. */
  private *redact(redactor: Redactor, clear: Buffer, extras: Extras): Generator<Uint8Array, Copies | undefined> {
    refuseUtf16Inside(clear);
    const spans = this.scan.spans();
    const masks: Mask[] = [];
    yield* redactor.findMasks(clear, spans, masks);
    if (masks.length === 0) return undefined;
    const copies = new Copies(clear, masks);
    const masked = new MaskedText(clear, masks.concat(copies.inText()), this.limits);
    this.scan.load(masked.bytes);
    this.scan.setSpans(masked.moveSpans(spans));
    extras.tokens &&= masked.moveTokens(extras.tokens);
    extras.symbols = undefined;
    extras.warnings = extras.warnings?.map((warning) => ({ ...warning, example: undefined }));
    return copies;
  }

  private surroundOf({ envelope, joined }: Incoming, copies?: Copies): Surround {
    if (!envelope) return LINE_SURROUND;
    let growth = 0;
    const onGrowth = (characters: number): void => {
      growth += characters;
      if (growth > this.limits.recordBytes)
        throw limitError('record-too-large', 'Masked, the record has', this.limits, 'recordBytes');
    };
    const mask = (json: string): string => copies?.maskIn(json, onGrowth) ?? json;
    const { json, previous } = this.withoutTarget(envelope);
    let rawExtras = previous === undefined ? '' : `,"previous":${previous}`;
    if (joined) rawExtras += `,"joined":${mask(`[${joined.map((other) => this.withoutText(other)).join(',')}]`)}`;
    const found = envelope.path && (joined || this.redactor) ? this.textMember(json, envelope.path) : undefined;
    if (!found || !(joined || copies)) return { before: json.slice(0, -1), rawExtras };
    // The text's own name is left alone, so that it can still be found.
    const before = `${mask(json.slice(0, found.start))}${json.slice(found.start, found.valueStart)}"`;
    return { before, after: `"${mask(json.slice(found.end, -1))}`, rawExtras };
  }

  private textMember(json: string, path: string[]): Member {
    const { member, isAmbiguous } = memberAt(json, path);
    if (isAmbiguous && this.redactor)
      throw new MaxmunchError('ambiguous-text', 'The member that holds the text is given twice.');
    return member;
  }

  /** What a record had under the target's name moves to `previous`, unless it may hold pieces of what is masked now. */
  private withoutTarget({ json, hasTarget }: Envelope): { json: string; previous?: string } {
    if (!hasTarget) return { json };
    const members = membersNamed(json, 0, this.options.target);
    const { valueStart, end } = members[members.length - 1];
    return { json: withoutMembers(json, members), previous: this.redactor ? undefined : json.slice(valueStart, end) };
  }

  private withoutText(envelope: Envelope): string {
    const json = this.redactor ? this.withoutTarget(envelope).json : envelope.json;
    return withoutMembers(json, envelope.path ? [this.textMember(json, envelope.path)] : []);
  }

  private write({ before, after, rawExtras }: Surround, kernelMembers: number, extras: Extras, ending: string): void {
    const { scan } = this;
    if (after === undefined) {
      scan.write(`${before}${/^\{\s*$/.test(before) ? '' : ','}${this.lexOpening}`);
    } else {
      scan.write(before);
      scan.writeText();
      scan.write(`${after},${this.lexOpening}`);
    }
    scan.writeLexMembers(kernelMembers);
    const warnings = extras.warnings?.length ? extras.warnings : undefined;
    const hasExtras = warnings || extras.tokens || extras.error;
    const members = (hasExtras ? `,${JSON.stringify({ ...extras, warnings }).slice(1, -1)}` : '') + rawExtras;
    scan.write(`${kernelMembers === 0 ? members.slice(1) : members}}}${ending}`);
  }
}
