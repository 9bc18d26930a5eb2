// Finds where in a grammar's text a problem or a warning lies. It needs nothing of Node, so the playground uses it too.
import { type Document, isMap, isNode, isScalar, LineCounter, type Node, parseDocument } from 'yaml';
import { asJson } from './json-comments.js';

/** As it is, or as an escape between double quotes. */
const BLANK = /^(?:\\?[ \t\r\n]|\\[tnr]|\\(?:x|u00|U0{6})(?:20|0[9aAdD]))$/;

export interface Finding {
  code: string;
  path: string;
  line?: number;
  column?: number;
}

/** From 1; a column counts code points. */
export interface Place {
  line: number;
  column: number;
}

export function locator(text: string): (finding: Finding) => Place | undefined {
  const source = (asJson(text) ?? text).replace(/\r\n?/g, '\n');
  // JSON is YAML, so one parser finds the places in both.
  const lineCounter = new LineCounter();
  let document: Document | undefined;
  return (finding) => {
    // The line of a mistake in grok's patterns counts from the start of that text.
    const isInPatterns = finding.line !== undefined && finding.path === '/patterns';
    if (finding.line && !isInPatterns) return { line: finding.line, column: finding.column ?? 1 };
    document ??= parseDocument(source, { lineCounter, uniqueKeys: false, logLevel: 'silent' });
    const node = nodeAt(document, finding);
    if (!node?.range) return undefined;
    const spelling = source.slice(node.range[0], node.range[1]);
    const column = isInPatterns ? columnInLines(node, finding) : finding.column;
    const offset = node.range[0] + offsetInScalar(spelling, node, column);
    const { line, col } = lineCounter.linePos(offset);
    return { line, column: [...source.slice(offset - col + 1, offset)].length + 1 };
  };
}

function nodeAt(document: Document, { path, code }: Finding): Node | undefined {
  const keys = path
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const parent = document.getIn(keys.slice(0, -1), true);
  if (code === 'unknown-key' && isMap(parent)) {
    const key = parent.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === keys.at(-1))?.key;
    if (isNode(key)) return key;
  }
  for (let length = keys.length; length > 0; length--) {
    const node = document.getIn(keys.slice(0, length), true);
    if (isNode(node)) return node;
  }
  return undefined;
}

function columnInLines(node: Node, { line = 1, column = 1 }: Finding): number {
  const lines = isScalar(node) ? String(node.value).split(/(?<=\n|\r(?!\n))/) : [];
  return [...lines.slice(0, line - 1).join('')].length + column;
}

/** Where a column of a pattern lies in its spelling, which may have quotes, escapes and several lines. */
function offsetInScalar(spelling: string, node: Node, column: number | undefined): number {
  if (column === undefined || !isScalar(node)) return 0;
  const doubleQuoted = /\\u[dD][89abAB]..\\u....|\\u....|\\U.{8}|\\x..|\\.|./gsu;
  const character = node.type === 'QUOTE_DOUBLE' ? doubleQuoted : node.type === 'QUOTE_SINGLE' ? /''|./gsu : /./gsu;
  const isBlock = node.type === 'BLOCK_LITERAL' || node.type === 'BLOCK_FOLDED';
  const opening = isBlock ? spelling.indexOf('\n') + 1 : Number(node.type !== 'PLAIN');
  const spelt = [...spelling.slice(opening).matchAll(character)];
  if (!spelling.includes('\n')) return opening + (spelt[column - 1]?.index ?? 0);
  // YAML indents and folds lines, which changes only blanks. So the other characters are counted.
  const before = [...String(node.value)].slice(0, column - 1).filter((one) => !BLANK.test(one)).length;
  const filled = spelt.filter(([one]) => !BLANK.test(one));
  return opening + ((filled[before] ?? filled.at(-1))?.index ?? 0);
}
