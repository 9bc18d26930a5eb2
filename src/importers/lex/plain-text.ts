import { fromByteString, toByteString } from '../../common/utf8.js';
import type { Rule } from '../../compiler/grammar/grammar.js';
import { type ByteTree, bytesOf } from './byte-tree.js';

/** `ignoreCase` would also let in ſ, the Kelvin sign and the other case of non-ASCII letters, which flex does not. */
const FOLDS_BEYOND_ASCII = /[ks\x80-\xff]/i;

/** The rule keys for a pattern that is one plain text or a choice of them. */
export function asLiteral(tree: ByteTree): Pick<Rule, 'literal' | 'ignoreCase'> | undefined {
  const letters = { exact: false, folded: false };
  const spell = (node: ByteTree): string | undefined => {
    if (node.kind === 'sequence') {
      const parts = node.items.map(spell);
      return parts.includes(undefined) ? undefined : parts.join('');
    }
    if (node.kind !== 'set') return undefined;
    const text = String.fromCharCode(...bytesOf(node.set));
    if (text.length === 1) {
      letters.exact ||= /[A-Za-z]/.test(text);
      return text;
    }
    if (!/^[A-Z][a-z]$/.test(text) || text[0].toLowerCase() !== text[1]) return undefined;
    letters.folded = true;
    return text[1];
  };

  const texts: string[] = [];
  for (const option of tree.kind === 'choice' ? tree.options : [tree]) {
    const bytes = spell(option) ?? '';
    const text = fromByteString(bytes);
    const isUtf8 = toByteString(text) === bytes;
    if (text === '' || !isUtf8) return undefined;
    texts.push(text);
  }
  const literal = texts.length === 1 ? texts[0] : texts;
  if (!letters.folded) return { literal };
  const isExact = !letters.exact && !FOLDS_BEYOND_ASCII.test(toByteString(texts.join('')));
  return isExact ? { literal, ignoreCase: true } : undefined;
}
