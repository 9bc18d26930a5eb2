// The tokens of a .g4 file. Of code and of a parser rule's arguments only the opening bracket is one.
import type { Limits } from '../../common/limits.js';
import { encodeUtf8 } from '../../common/utf8.js';
import { type CompiledGrammar, compileGrammar } from '../../compiler/compile.js';
import type { Grammar, Rule } from '../../compiler/grammar/grammar.js';
import { type Token, tokensOf } from '../../runtime/tokens.js';

const skipped = (pattern: string, change: Partial<Rule> = {}): Rule => ({
  type: 'SKIP',
  pattern,
  skip: true,
  ...change,
});

const GRAMMAR: Grammar = {
  definitions: {
    comment: String.raw`//.*|/\*[^]*?(\*/|\z)`,
    quoted: String.raw`'(\\[^]|[^'\\])*'|"(\\[^]|[^"\\])*"`,
    name: String.raw`[\p{L}_][\p{L}\p{M}\w·‿⁀]*`,
  },
  rules: [
    { type: 'NAME', literal: ['fragment', 'catch', 'finally'] },
    { type: 'NAME', pattern: String.raw`(?=\p{Lu}){name}`, next: 'lexerRule' },
    { type: 'NAME', pattern: '{name}', next: 'parserRule' },
    { include: 'parserRule' },
  ],
  modes: {
    // [a-z] is a set here, and [int n] a list of arguments elsewhere.
    lexerRule: [{ type: 'SET', pattern: String.raw`\[(\\.|[^\]\\\r\n])*\]` }, { include: 'anywhere' }],
    parserRule: [{ type: 'ARGUMENTS', literal: '[', push: 'arguments' }, { include: 'anywhere' }],
    block: [{ type: 'SIGN', literal: '}', pop: true }, { type: 'SIGN', literal: ';' }, { include: 'anywhere' }],
    anywhere: [
      skipped(String.raw`\s+`),
      skipped('{comment}'),
      { type: 'BLOCK', pattern: String.raw`(options|tokens|channels)\s*\{`, push: 'block' },
      { type: 'NAME', pattern: '{name}' },
      { type: 'NAMED_CODE', pattern: String.raw`@\s*{name}(\s*::\s*{name})?` },
      { type: 'NUMBER', pattern: String.raw`\d+` },
      { type: 'LITERAL', pattern: String.raw`'(\\.|[^'\\\r\n])*'` },
      { type: 'CODE', pattern: String.raw`\{\s*\}` },
      { type: 'CODE', literal: '{', push: 'code' },
      { type: 'SIGN', literal: ';', next: 'main' },
      { type: 'SIGN', literal: ['->', '..', '+=', ...':,|()?*+~.=<>#'] },
    ],
    code: [
      skipped(String.raw`\{`, { push: 'code' }),
      skipped(String.raw`\}`, { pop: true }),
      skipped('{comment}'),
      skipped(String.raw`{quoted}|\\?[^]`),
    ],
    arguments: [
      skipped(String.raw`\[`, { push: 'arguments' }),
      skipped(String.raw`\]`, { pop: true }),
      skipped(String.raw`{quoted}|\\?[^]`),
    ],
  },
};

let compiled: CompiledGrammar | undefined;

export function antlrTokens(text: string, limits: Limits): Token[] {
  compiled ??= compileGrammar(GRAMMAR);
  return tokensOf(compiled, encodeUtf8(text), limits);
}
