// The definition of the result, as plainly as it can be put: try every rule at every place. It has no automata.
// Lazy rules and groups are defined by JavaScript, so for those it asks RegExp.
import { printPattern } from './random-grammars.js';

const ERROR = { type: '@error' };
const isWord = (letter) => letter !== undefined && /\w/.test(letter);
const isLineEdge = (letter) => letter === undefined || letter === '\n' || letter === '\r';

function inSet({ letters, negated }, letter, ignoreCase) {
  const fold = (text) => (ignoreCase ? text.toLowerCase() : text);
  return letter !== undefined && letters.some((member) => fold(member) === fold(letter)) !== negated;
}

function holds(node, before, after, ignoreCase) {
  const insideCrlf = before === '\r' && after === '\n';
  if (node.op === '^') return isLineEdge(before) && !insideCrlf;
  if (node.op === '$') return isLineEdge(after) && !insideCrlf;
  if (node.op === '\\A') return before === undefined;
  if (node.op === '\\z') return after === undefined;
  if (node.op === '\\b' || node.op === '\\B') return (isWord(before) !== isWord(after)) === (node.op === '\\b');
  return inSet(node, node.op.includes('<') ? before : after, ignoreCase) === node.op.endsWith('=');
}

/** Every place where the pattern can end, if it starts at one of these. */
export function endsOf(node, starts, letters, ignoreCase) {
  const from = (inner, places) => endsOf(inner, places, letters, ignoreCase);
  switch (node.op) {
    case 'set':
      return starts.filter((at) => letters[at] !== '\0' && inSet(node, letters[at], ignoreCase)).map((at) => at + 1);
    case 'sequence':
      return node.items.reduce((places, item) => from(item, places), starts);
    case 'choice':
      return [...new Set(node.items.flatMap((item) => from(item, starts)))];
    case 'group':
      return from(node.body, starts);
    case 'repeat': {
      let places = starts;
      for (let round = 0; round < node.counts[0]; round++) places = from(node.body, places);
      const all = new Set(places);
      for (let round = node.counts[0]; round < node.counts[1] && places.length > 0; round++) {
        places = from(node.body, places).filter((at) => !all.has(at));
        for (const at of places) all.add(at);
      }
      return [...all];
    }
    default:
      if (node.ahead) return starts.filter((at) => from(node.ahead, [at]).length > 0 === (node.op === '(?='));
      return starts.filter((at) => holds(node, letters[at - 1], letters[at], ignoreCase));
  }
}

const has = (node, test) =>
  node !== undefined && (test(node) || [node.body, ...(node.items ?? [])].some((inner) => has(inner, test)));

function javaScriptMatch(rule, letters, start, source) {
  const regExp = new RegExp(source, rule.ignoreCase ? 'iuy' : 'uy');
  regExp.lastIndex = letters.slice(0, start).join('').length;
  return regExp.exec(letters.join(''));
}

/** The end of the token and the end of its trailing context, or nothing. */
function matchRule(rule, letters, start) {
  const ends = (node, at) => endsOf(node, [at], letters, rule.ignoreCase);
  const excepted = new Set(rule.except ? ends(rule.except, start) : []);
  const allowed = (end) => end > start && !excepted.has(end);
  if ([rule.pattern, rule.trailing].some((tree) => has(tree, (node) => node.lazy))) {
    const tail = rule.trailing ? `(?<!^[^]{${start}})${printPattern(rule.trailing, true)}` : '';
    const found = javaScriptMatch(rule, letters, start, `(${printPattern(rule.pattern, true)})${tail}`);
    if (!found || !allowed(start + [...found[1]].length)) return undefined;
    return { end: start + [...found[1]].length, reach: start + [...found[0]].length, groups: found.groups };
  }
  let best: { end: number; reach: number };
  for (const end of ends(rule.pattern, start).filter(allowed)) {
    for (const reach of rule.trailing ? ends(rule.trailing, end) : [end]) {
      if (!best || reach > best.reach || (reach === best.reach && end > best.end)) best = { end, reach };
    }
  }
  if (!best || !has(rule.pattern, (node) => node.op === 'group')) return best;
  return {
    ...best,
    groups: javaScriptMatch(rule, letters, start, `${printPattern(rule.pattern, true)}(?<=^[^]{${best.end}})`).groups,
  };
}

function runOn(match, letters) {
  const fold = (letter) => (match.rule.ignoreCase && letter === 'A' ? 'a' : letter);
  const closer = [...match.rule.until.replaceAll('{g0}', match.groups.g0)].map(fold);
  for (let at = match.end; at + closer.length <= letters.length; at++)
    if (closer.every((letter, i) => letter === fold(letters[at + i]))) return { ...match, end: at + closer.length };
  return { rule: ERROR, end: letters.length };
}

export function naiveTokens(grammar, text, { skipped = false } = {}) {
  const letters = [...text];
  const rulesOf = (mode) =>
    grammar[mode].flatMap((rule) =>
      rule.include
        ? rulesOf(rule.include).map((one) => ({ ...one, change: one.change ?? { next: rule.next } }))
        : [rule],
    );
  const found = [];
  const stack = [];
  let mode = 'main';
  for (let start = 0; start < letters.length; ) {
    let best: { rule; end: number; reach: number; groups? };
    for (const rule of rulesOf(mode)) {
      const match = matchRule(rule, letters, start);
      if (match && (!best || match.reach > best.reach)) best = { rule, ...match };
    }
    if (!best) {
      if (found.at(-1)?.rule.more) found.push({ rule: ERROR, start: found.pop().start, end: start + 1 });
      else if (found.at(-1)?.rule.type === '@error') found.at(-1).end++;
      else found.push({ rule: ERROR, start, end: start + 1 });
      start++;
      continue;
    }
    if (best.rule.until) best = runOn(best, letters);
    found.push({ ...best, start: found.at(-1)?.rule.more ? found.pop().start : start });
    const { push, next, pop } = best.rule.change ?? {};
    for (let left = Number(pop ?? 0); left > 0; left--) mode = stack.pop() ?? mode;
    mode = next ?? mode;
    for (const pushed of [push ?? []].flat()) {
      stack.push(mode);
      mode = pushed;
    }
    start = best.end;
  }
  if (found.at(-1)?.rule.more) found.push({ ...found.pop(), rule: ERROR, groups: undefined });
  return describeTokens(found, letters).filter((_, index) => skipped || !found[index].rule.skip);
}

function describeTokens(found, letters) {
  let [offset, line, column] = [0, 1, 1];
  return found.map(({ rule, start, end, groups }) => {
    const text = letters.slice(start, end).join('');
    const token = { type: rule.type, text, offset, length: Buffer.byteLength(text), line, column };
    if (groups) token.groups = JSON.parse(JSON.stringify(groups));
    offset += token.length;
    for (let at = start; at < end; at++) {
      const endsLine = letters[at] === '\n' || (letters[at] === '\r' && letters[at + 1] !== '\n');
      [line, column] = endsLine ? [line + 1, 1] : [line, column + 1];
    }
    return token;
  });
}
