// The first section of a lex file, up to %%.
import { type Findings, Mistake, type Place } from '../findings.js';
import { type Options, readOption } from './options.js';
import { quote } from './quote.js';
import type { Code, Source } from './source.js';

export const INITIAL = 'INITIAL';
export const NAME = /[A-Za-z_][\w-]*/y;
const STEPS_PER_DECLARATION = 400;

export interface Definition {
  text: string;
  place: Required<Place>;
}

export interface Declarations {
  options: Options;
  definitions: Map<string, Definition>;
  /** The start conditions in flex's numbering, from INITIAL. */
  states: Map<string, { exclusive: boolean }>;
  code: Code[];
}

export function readDeclarations(source: Source, findings: Findings): Declarations {
  const declarations: Declarations = {
    options: { caseless: false, lexCompat: false, posixCompat: false },
    definitions: new Map(),
    states: new Map([[INITIAL, { exclusive: false }]]),
    code: [],
  };
  while (!source.accept('%%')) {
    if (source.atEnd) {
      const hint = 'A lex file is: definitions, a line %%, then the rules.';
      findings.report(new Mistake({ line: source.line }, 'lex-syntax', 'The file ends before any %% line.', hint));
      break;
    }
    if (source.match(/\n+/y)) continue;
    source.budget.spend(STEPS_PER_DECLARATION);
    findings.attempt(() => readDeclaration(source, declarations));
    source.restOfLine();
  }
  source.restOfLine();
  return declarations;
}

/** Stops on the last line of the declaration. */
function readDeclaration(source: Source, declarations: Declarations): void {
  const { line } = source;
  const stateKind = source.match(/%([sx])[\w-]*/iy)?.[1];
  if (stateKind) readWords(source, () => readState(source, declarations, stateKind.toLowerCase() === 'x'));
  else if (source.match(/%option/iy)) readWords(source, () => readOption(source, declarations.options));
  else if (source.match(/%\{[^\n]*/y)) declarations.code.push({ line, text: source.until('\n%}', '%{') });
  else if (source.match(/%top[ \t]*\{/iy)) declarations.code.push({ line, text: readTopBlock(source) });
  else if (source.next === ' ' || source.next === '\t') declarations.code.push(readIndentedCode(source));
  else if (source.sees('/*')) readWords(source, () => refuseLine(source));
  else if (!source.match(/%(?:pointer|array|[aceknopr](?![a-z]))|#[ \t]*line[ \t]/iy)) {
    readDefinition(source, declarations);
  }
}

function refuseLine(source: Source): never {
  const start = source.index;
  const message = `"${quote(source.match(/[^\n]*/y)?.[0] ?? '')}" is not a definition or a directive of flex.`;
  throw source.mistake('lex-syntax', message, 'Indent C code and // comments, or put them between %{ and %}.', start);
}

function readWords(source: Source, readWord: () => void): void {
  for (source.skipBlanks(); !source.atEnd && source.next !== '\n'; source.skipBlanks()) {
    source.budget.spend(STEPS_PER_DECLARATION);
    if (source.accept('/*')) source.until('*/', 'comment');
    else readWord();
  }
}

function readState(source: Source, { states }: Declarations, exclusive: boolean): void {
  const start = source.index;
  const name = source.match(NAME)?.[0];
  if (!name) throw source.mistake('lex-syntax', 'This is not the name of a state.', 'Separate names by spaces.');
  if (states.has(name)) {
    throw source.mistake('lex-duplicate-name', `The state ${quote(name)} is declared twice.`, 'Keep one.', start);
  }
  source.budget.check('rules', states.size);
  states.set(name, { exclusive });
}

function readDefinition(source: Source, { definitions }: Declarations): void {
  const name = source.match(NAME)?.[0] ?? refuseLine(source);
  source.skipBlanks();
  const { place } = source;
  const text = source.match(/[^\n]*[^ \t\n]/y)?.[0];
  if (!text) throw new Mistake(place, 'lex-syntax', `${quote(name)} has no pattern.`, 'Write it after the name.');
  if (definitions.has(name)) {
    throw new Mistake({ line: place.line }, 'lex-duplicate-name', `${quote(name)} is defined twice.`, 'Keep one.');
  }
  definitions.set(name, { text, place });
}

/** flex counts every brace here, also those in strings and comments. */
function readTopBlock(source: Source): string {
  const start = source.index;
  for (let depth = 1; depth > 0; source.index++) {
    if (source.atEnd) throw source.mistake('lex-syntax', 'This %top{ is never closed.', 'Add }.', start - 1);
    if (source.next === '{') depth++;
    else if (source.next === '}') depth--;
  }
  return source.text.slice(start, source.index - 1);
}

/** Takes all the indented lines in a row, since one comment may span them. */
function readIndentedCode(source: Source): Code {
  const { line, index: start } = source;
  do source.match(/[^\n]*/y);
  while (source.match(/\n+[ \t]/y));
  return { line, text: source.text.slice(start, source.index) };
}
