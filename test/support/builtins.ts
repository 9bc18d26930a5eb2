import { parse } from 'yaml';
import { compile } from '../../src/index.js';
import { builtinText } from '../../src/io/builtin-texts.js';

/** Views of what a built-in grammar makes of a text. */
export function builtin(name) {
  const lexer = compile(name);
  const source = parse(builtinText(name));
  const rules = [source.rules, ...Object.values(source.modes ?? {})].flat().filter((rule) => rule?.type);
  return {
    lexer,
    source,
    rules,
    pairs: (text) => lexer.tokenize(text).map((token) => [token.type, token.text]),
    textsOf: (type, text) => lexer.tokenize(text).flatMap((token) => (token.type === type ? [token.text] : [])),
    valuesOf: (type, text) => lexer.tokenize(text).flatMap((token) => (token.type === type ? [token.value] : [])),
    fields(text) {
      const found = {};
      for (const [field, value] of lexer.tokenize(text).flatMap((token) => Object.entries(token.groups ?? {})))
        found[field] = field in found ? [found[field], value].flat() : value;
      return found;
    },
  };
}
