import { type Limits, limitError } from '../../common/limits.js';
import { decodeUtf8, encodeUtf8 } from '../../common/utf8.js';
import { nameOf } from '../../compiler/analysis/analyse.js';
import { classLabel } from '../../compiler/analysis/labels.js';
import type { NfaStage } from '../../compiler/automata/build.js';
import { isContinuation, readableSamples } from '../../compiler/automata/examples.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { ERROR_TYPE } from '../../compiler/grammar/grammar.js';
import { FAULTS, type Kind } from '../../compiler/grammar/kinds.js';
import type { ResolvedRule } from '../../compiler/grammar/resolve.js';
import { tokensOf } from '../tokens.js';
import type { Attempt, ExplainedToken, Explanation } from './explanation.js';
import { explainGrok } from './grok.js';
import { RepairSearch } from './repair.js';
import { scannedTokens } from './scanned-tokens.js';
import { type Run, Simulation } from './simulation.js';
import { type Stretch, tokenAt, wholeOf } from './token-at.js';

interface Step {
  start: number;
  /** Where the rules were tried: after the matches of any with `more`. */
  tried: number;
  end: number;
  mode: number;
  run: Run;
  /** The part that has won; none for an error. */
  winner?: number;
  /** Not the winner's own, if `until` or `indentation` has changed it. */
  kind?: Kind;
}

const STEPS_PER_TOKEN = 2000;

const MARK_BYTES = 3;

/** Explains every token, or only the one that holds the byte at `offset`. */
export function explain(
  automata: NfaStage,
  compiled: CompiledGrammar,
  source: string,
  limits: Limits,
  offset?: number,
): Explanation {
  if (!source.startsWith('\ufeff')) return explainText(automata, compiled, encodeUtf8(source), limits, offset);
  // The mark is in no token, but offsets count it, so that they index the string.
  const inText = offset && Math.max(0, offset - MARK_BYTES);
  const explanation = explainText(automata, compiled, encodeUtf8(source.slice(1)), limits, inText);
  return JSON.parse(JSON.stringify(explanation), (name, value) => {
    if (name === 'message')
      return value.replace(/(?<=offset (\d+ to )?)\d+/g, (number: string) => Number(number) + MARK_BYTES);
    return ['offset', 'from', 'to'].includes(name) && typeof value === 'number' ? value + MARK_BYTES : value;
  });
}

function explainText(
  automata: NfaStage,
  compiled: CompiledGrammar,
  text: Uint8Array,
  limits: Limits,
  offset?: number,
): Explanation {
  if (offset === undefined && text.length > limits.explainBytes)
    throw limitError('body-too-large', 'The text has', limits, 'explainBytes', {}, 'With ?offset=, it may be longer.');
  const explanation: Explanation = { tokens: [], skipped: [] };
  const stretch = offset === undefined ? wholeOf(text) : tokenAt(compiled, text, limits, offset);
  if (!stretch) return explanation;
  const place = { at: 0, line: 1, column: 1 };
  const placeOf = (start: number): typeof place => {
    for (; place.at < start; place.at++) {
      const byte = text[place.at];
      if (byte === 0x0a || (byte === 0x0d && text[place.at + 1] !== 0x0a))
        [place.line, place.column] = [place.line + 1, 1];
      else if (!isContinuation(byte)) place.column++;
    }
    return place;
  };
  const { grok } = automata.grammar;
  if (grok) {
    const tokens = tokensOf(compiled, text.subarray(stretch.start, stretch.end), limits).map((token) => {
      const start = stretch.start + token.offset;
      const { line, column } = placeOf(start);
      return { ...token, offset: start, line, column };
    });
    return explainGrok(grok, automata, tokens, limits);
  }
  const explainer = new Explainer(automata, compiled, text, limits);
  let { previousStart } = stretch;
  for (const step of explainer.steps(stretch)) {
    if (offset === undefined || offset < step.end) {
      explanation[step.kind?.skip ? 'skipped' : 'tokens'].push(
        explainer.describe(step, placeOf(step.start), previousStart),
      );
      if (offset !== undefined) break;
    }
    previousStart = step.start;
  }
  return explanation;
}

class Explainer {
  private readonly simulation: Simulation;
  private repairs?: RepairSearch;

  constructor(
    private readonly automata: NfaStage,
    private readonly compiled: CompiledGrammar,
    private readonly text: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.simulation = new Simulation(automata, text);
  }

  *steps(stretch: Stretch): Generator<Step> {
    const { nfa, kinds, ruleOfPart } = this.automata;
    const { modes } = stretch;
    const scanned = scannedTokens(this.compiled, this.text, this.limits, stretch);
    let error: Step | undefined;
    let firstPiece: number | undefined;
    for (let { start } = stretch; start < this.text.length || firstPiece !== undefined; ) {
      const mode = modes.current;
      const run = this.simulation.run(mode, start);
      const isAtEnd = (part: number): number => Number(run.atTextEnd.includes(part));
      const endsPieces =
        firstPiece !== undefined && run.empty !== undefined && kinds[nfa.parts[run.empty].kind].endsPieces;
      const [best] = [...run.matched, ...(endsPieces ? [[run.empty ?? 0, start]] : [])]
        .filter(([part]) => ruleOfPart.has(part))
        .sort(([a, aEnd], [b, bEnd]) => bEnd - aEnd || isAtEnd(b) - isAtEnd(a) || a - b);
      const tokenStart = firstPiece ?? start;
      firstPiece = undefined;
      if (!best) {
        error ??= { start: tokenStart, tried: start, end: start, mode, run };
        if (start === this.text.length) break;
        do start++;
        while (isContinuation(this.text[start]));
        error.end = start;
        continue;
      }
      if (error) yield error;
      error = undefined;
      const [winner, matchEnd] = best;
      const { kind } = nfa.parts[winner];
      const { change, hasTrailing, more } = kinds[kind];
      const token = more ? undefined : scanned.get(tokenStart);
      const end = token?.end ?? (hasTrailing ? this.simulation.headEnd(kind, start, matchEnd) : matchEnd);
      if (more) firstPiece = tokenStart;
      else yield { start: tokenStart, tried: start, end, mode, run, winner, kind: token?.kind ?? kinds[kind] };
      if (change) modes.follow(change);
      start = end;
    }
    if (error) yield error;
  }

  describe(step: Step, { line, column }: { line: number; column: number }, previousStart: number): ExplainedToken {
    const { grammar, nfa, ruleOfPart } = this.automata;
    const { start, tried, end, run, winner, kind } = step;
    // The variants of a rule with look-aheads count as one.
    const byPath = new Map<string, Attempt>();
    for (const [part, read] of [...run.read].sort(([a], [b]) => a - b)) {
      const rule = ruleOfPart.get(part)?.rule;
      if (!rule) continue;
      const other = byPath.get(rule.path);
      const matched = Math.max(other?.matched ?? 0, (run.matched.get(part) ?? tried) - tried) || null;
      byPath.set(rule.path, { ...nameOf(rule), matched, read: Math.max(other?.read ?? 0, read - tried) });
    }
    const attempts = [...byPath.values()];
    nfa.budget.spend(STEPS_PER_TOKEN + 200 * attempts.length);
    const furthest = tried + attempts.reduce((most, { read }) => Math.max(most, read), 0);
    const rule = winner === undefined ? undefined : ruleOfPart.get(winner)?.rule;
    const token = {
      type: kind ? this.compiled.types[kind.type] : ERROR_TYPE,
      text: decodeUtf8(this.text, start, end),
      offset: start,
      length: end - start,
      line,
      column,
      mode: grammar.modes[step.mode].name,
      rule: rule?.path ?? null,
    };
    const backedUp = furthest > end ? { from: furthest, to: end } : null;
    if (!rule)
      return { ...token, reason: 'no-match', attempts, backedUp, ...this.describeError(step, furthest, previousStart) };
    const { reason, message } = verdict(rule, attempts, end - tried);
    const opening = tried > start ? `Rules with "more" have taken the first ${bytes(tried - start)}. ` : '';
    return { ...token, reason, message: opening + message + afterMatch(rule, token.type, kind), attempts, backedUp };
  }

  private describeError(
    { start: tokenStart, tried: start, end, mode }: Step,
    stuck: number,
    previousTokenStart: number,
  ): Pick<ExplainedToken, 'message' | 'expected' | 'repair'> {
    const { alphabet, ruleOfPart } = this.automata;
    const { ascii, samples, parts } = this.simulation.expectation(mode, start, stuck);
    const types = [...new Set([...parts].flatMap((part) => ruleOfPart.get(part)?.rule.source.type ?? []))];
    const expected = {
      offset: stuck,
      ascii: classLabel(ascii),
      nonAscii: samples.some((sample) => sample > '\x7f'),
      types,
    };

    const anyAscii = readableSamples(alphabet.classes).filter((byte) => byte < 0x80);
    const characters = [...new Set([...samples, ...anyAscii.map((byte) => String.fromCharCode(byte))])];
    this.repairs ??= new RepairSearch(this.compiled, this.text, this.limits);
    const repair = this.repairs.find({ start: tokenStart, end, stuck, previousTokenStart, characters });

    const [character] = decodeUtf8(this.text, stuck, stuck + 4);
    const found = character === undefined ? 'the end of the text' : JSON.stringify(character);
    const wanted = [ascii.length > 0 && expected.ascii, expected.nonAscii && 'certain non-ASCII characters']
      .filter(Boolean)
      .join(' or ');
    const pieces =
      start > tokenStart ? `Rules with "more" have taken ${bytes(start - tokenStart)}, and no token follows. ` : '';
    const opening =
      stuck > start
        ? `${types.join(' or ') || 'A rule'} began here, but met ${found} at offset ${stuck}`
        : `No rule can start with ${found}`;
    return { message: `${pieces}${opening}${wanted && `; expected ${wanted}`}.`, expected, repair };
  }
}

function bytes(count: number | null): string {
  return count === 1 ? '1 byte' : `${count} bytes`;
}

/** What has become of the winner's match. */
function afterMatch({ source }: ResolvedRule, type: string, kind?: Kind): string {
  if (kind?.fault) return ` ${FAULTS[kind.fault]}`;
  if (source.until !== undefined) return ` The token then runs on through ${JSON.stringify(source.until)}.`;
  const isBlank = type !== source.type || (kind?.skip && !source.skip);
  return isBlank ? ` Its line has no code, so it is ${kind?.skip ? 'skipped' : type}.` : '';
}

function verdict(
  { path }: ResolvedRule,
  attempts: Attempt[],
  length: number,
): Pick<ExplainedToken, 'reason' | 'message'> {
  const [own, rival] = attempts
    .filter(({ matched }) => matched !== null)
    .sort((a, b) => (b.matched ?? 0) - (a.matched ?? 0) || Number(b.path === path) - Number(a.path === path));
  if (!own)
    return { reason: 'only', message: `No rule takes a character after them, and ${path} matches the empty text.` };
  const trailing = (own.matched ?? 0) > length ? ' with its trailing context' : '';
  if (!rival) return { reason: 'only', message: `${own.type} is the only rule that matches here.` };
  if (rival.matched === own.matched) {
    const isEarliest = attempts.indexOf(own) < attempts.indexOf(rival);
    return {
      reason: 'earliest',
      message: `${own.type} and ${rival.type} both match ${bytes(own.matched)}, and ${path} ${isEarliest ? `comes before ${rival.path}` : 'matches the end of the text too'}.`,
    };
  }
  return {
    reason: 'longest',
    message: `${own.type} matches ${bytes(own.matched)}${trailing}, and ${rival.type} only ${bytes(rival.matched)}.`,
  };
}
