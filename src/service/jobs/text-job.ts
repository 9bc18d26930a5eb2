// The tokens of one text. Each part goes on from the position at which the one before it has ended, or from a guess at that.
import { errorFrom } from '../../common/errors.js';
import type { AnyChunks } from '../../io/chunks.js';
import { Decoder } from '../../io/decode.js';
import { OUTPUT_FORMATS } from '../../runtime/formats/formats.js';
import { countsByType } from '../../runtime/formats/json.js';
import { AFTER_MARK, goOnAlike, type Position, START } from '../../runtime/position.js';
import { PIECE_BYTES } from '../../runtime/protocol.js';
import { tracksLines } from '../../runtime/scan.js';
import { addSummary, type Summary } from '../../runtime/summary.js';
import { SymbolTable } from '../../runtime/symbols.js';
import { Guesses } from './guesses.js';
import { SMALL_PART_BYTES } from './hands.js';
import type { Part } from './part.js';
import { type Means, Spread } from './spread.js';
import type { TokenAnswer, TokenJob } from './token-answer.js';
import { scanOptionsOf, type TextFound, type TextTask } from './token-tasks.js';

/** A symbol is a string, an entry of a Map and an offset. */
const MEMORY_PER_SYMBOL_BYTE = 4;

function sizeOf({ pending, state }: Position): number {
  return pending.length + state.length;
}

export class TextJob {
  private readonly spread: Spread<void>;
  private readonly summary: Summary = { bytes: 0, tokens: 0, errors: 0, warnings: [] };
  private readonly tallies: number[] = [];
  private readonly symbols?: SymbolTable;
  private readonly first: Position;
  private guesses?: Guesses;
  /** The latest that is certain. */
  private position: Position;
  /** Resolves once `position` is the end of the last part that was cut, or that has failed. Absent if it is. */
  private settling?: Promise<void>;
  private hasFailed = false;

  constructor(
    private readonly job: TokenJob,
    private readonly answer: TokenAnswer,
    private readonly means: Means,
  ) {
    this.first = this.position = job.startsAfterMark ? AFTER_MARK : START;
    if (job.grammar.conversions.includes('symbol')) this.symbols = new SymbolTable(job.limits);
    this.spread = new Spread(means, {
      expansion: OUTPUT_FORMATS[job.options.format].expansion,
      complete: (part) => this.complete(part),
      heldBytes: () => sizeOf(this.position) + MEMORY_PER_SYMBOL_BYTE * (this.symbols?.bytes ?? 0),
      repeatedBytes: () => sizeOf(this.position),
    });
  }

  async run(input: AnyChunks): Promise<Summary> {
    const { spread, job } = this;
    const decoder = new Decoder(job.encoding);
    await spread.run(input, async (chunk) => {
      const text = chunk ? decoder.write(chunk) : decoder.end();
      const size = Math.min(spread.partBytes, PIECE_BYTES);
      for (let start = 0; start < text.length; start += size) await spread.add([text.subarray(start, start + size)]);
    });
    const summary: Summary = job.labels ? { ...job.labels, ...this.summary } : this.summary;
    summary.warnings.unshift(...decoder.warnings);
    if (this.symbols) summary.symbols = this.symbols.texts;
    await this.answer.close(summary, countsByType(job.grammar.types, this.tallies));
    return summary;
  }

  private async complete(part: Part<void>): Promise<void> {
    const earlier = this.settling;
    const guess = earlier && this.guesses?.take();
    if (!part.isLast && this.means.hands.hasThreads) this.guessesOf().pass(part.input);
    let settle = (): void => {};
    const settling = new Promise<void>((resolve) => (settle = resolve)).then(() => {
      if (this.settling === settling) this.settling = undefined;
    });
    this.settling = settling;
    try {
      await this.scan(part, earlier, guess, settle);
    } catch (error) {
      // An earlier part may still be settling, and its fault comes first.
      await earlier;
      this.hasFailed = true;
      throw error;
    } finally {
      settle();
    }
  }

  private guessesOf(): Guesses {
    const { grammar } = this.job;
    const isIndented = grammar.source.indentation !== undefined;
    this.guesses ??= new Guesses(
      this.first,
      tracksLines(grammar, scanOptionsOf(this.job)),
      isIndented,
      this.spread.partBytes,
    );
    return this.guesses;
  }

  private async scan(
    part: Part<void>,
    earlier: Promise<void> | undefined,
    guess: Position | undefined,
    settle: () => void,
  ): Promise<void> {
    const { grammar, options, limits } = this.job;
    const exact: Omit<TextTask, 'from'> = { kind: 'text', grammar, options, limits, isLast: part.isLast };
    // Only the first part can number its own symbols. The others list theirs, and leave the limit to the whole text's table.
    const listsSymbols = this.symbols !== undefined && (earlier !== undefined || this.symbols.bytes > 0);
    const writesNothing = listsSymbols && OUTPUT_FORMATS[options.format].hasFields && options.fields.includes('value');
    const task = listsSymbols ? { ...exact, writesNothing, limits: { ...limits, symbolBytes: Infinity } } : exact;

    let found = guess && (await part.run({ from: guess, isGuess: true, ...task }));
    await earlier;
    if (this.hasFailed) return part.turn;
    const from = this.position;
    const isRight = found?.entry !== undefined && goOnAlike(found.entry, from);
    if (guess && found) this.guesses?.judge(guess, isRight, from);
    if (!isRight) found = await part.run({ from, ...task });
    // It had more output than a thread may hold, so it could be neither checked nor followed before its turn.
    if (!found && !this.means.hands.isAlone)
      this.spread.partBytes = Math.max(
        this.spread.partBytes >> 1,
        Math.min(this.spread.partBytes, 2 * SMALL_PART_BYTES),
      );

    const numbers = found && this.goOnAfter(found);
    if (found?.end) settle();
    if (writesNothing) await part.run({ ...exact, from, symbols: numbers });
    const written = await part.write<TextTask>(this.answer.send);
    if (!found) this.goOnAfter(written);
    await this.answer.open();
    if (written.failure) throw errorFrom(written.failure);
    addSummary(this.summary, written.summary);
    for (const [type, count] of written.tallies?.entries() ?? [])
      this.tallies[type] = (this.tallies[type] ?? 0) + count;
  }

  /** Returns the numbers of the part's symbols. */
  private goOnAfter({ end, summary, symbolOffsets }: TextFound): Map<string, number> | undefined {
    const { symbols } = this;
    this.position = end ?? this.position;
    return symbols && new Map(summary.symbols?.map((text, i) => [text, symbols.numberOf(text, symbolOffsets[i])]));
  }
}
