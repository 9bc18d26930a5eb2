// Edits the text of JSON that is known to be valid. Records are edited as text, never parsed and written
// again, so that their other members come back to the byte: a 64-bit integer is not rounded.

const LINE_ENDS = /[\r\n]+/g;
const STRETCH_LENGTH = 0x10000;

export interface Member {
  /** The opening quote of its name. */
  start: number;
  valueStart: number;
  end: number;
}

/** Just after the string that opens here. */
export function endOfString(json: string, start: number): number {
  for (let quote = json.indexOf('"', start + 1); ; quote = json.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (json[quote - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
}

function stringAt(json: string, start: number, end: number): string {
  const inside = json.slice(start + 1, end - 1);
  return inside.includes('\\') ? JSON.parse(json.slice(start, end)) : inside;
}

export function skipSpace(json: string, from: number): number {
  let at = from;
  while (json.charCodeAt(at) <= 0x20) at++;
  return at;
}

function endOfValue(json: string, start: number): number {
  let depth = 0;
  for (let at = start; ; at++) {
    const character = json[at];
    if (character === '"') at = endOfString(json, at) - 1;
    else if (character === '{' || character === '[') depth++;
    else if (depth === 0 && (character === ',' || character === '}' || character <= ' ')) return at;
    else if (character === '}' || character === ']') depth--;
  }
}

/** Every member of this name in the outermost object. JSON.parse keeps the last. */
export function membersNamed(json: string, name: string): Member[] {
  const found: Member[] = [];
  for (let start = skipSpace(json, 1); json[start] === '"'; ) {
    const nameEnd = endOfString(json, start);
    const valueStart = skipSpace(json, skipSpace(json, nameEnd) + 1);
    const end = endOfValue(json, valueStart);
    if (stringAt(json, start, nameEnd) === name) found.push({ start, valueStart, end });
    const next = skipSpace(json, end);
    if (json[next] !== ',') break;
    start = skipSpace(json, next + 1);
  }
  return found;
}

/** Members come in order, and are of one object. */
export function withoutMembers(json: string, members: readonly Member[]): string {
  let kept = '';
  let at = 0;
  for (const { start, end } of members) {
    kept += json.slice(at, start);
    const next = skipSpace(json, end);
    at = json[next] === ',' ? next + 1 : end;
    if (json[next] !== ',') kept = kept.trimEnd().replace(/,$/, '');
  }
  return kept + json.slice(at);
}

/** Passes every string, names too, through a function. One that it leaves alone keeps its spelling. */
export function mapStrings(json: string, change: (text: string, isName: boolean) => string): string {
  let result = '';
  let copied = 0;
  for (let start = json.indexOf('"'); start >= 0; ) {
    const end = endOfString(json, start);
    const text = stringAt(json, start, end);
    const changed = change(text, json[skipSpace(json, end)] === ':');
    if (changed !== text) {
      result += json.slice(copied, start) + JSON.stringify(changed);
      copied = end;
    }
    start = json.indexOf('"', end);
  }
  return result + json.slice(copied);
}

/** Valid JSON has line ends only between its tokens. */
export function onOneLine(json: string): string {
  if (json.search(LINE_ENDS) < 0) return json.trim();
  let line = '';
  // A stretch at a time, since there may be millions.
  for (let start = 0; start < json.length; ) {
    LINE_ENDS.lastIndex = start + STRETCH_LENGTH;
    const end = LINE_ENDS.exec(json)?.index ?? json.length;
    const lines = json.slice(start, end).split(LINE_ENDS);
    line += lines.map((part) => part.trim()).join('');
    start = end;
  }
  return line;
}

/** A text as a JSON string, with the escapes that the kernel would choose. */
export function spelled(text: string): string {
  const json = JSON.stringify(text);
  return /[\b\f]/.test(text)
    ? json.replace(/\\./g, (pair) => ({ '\\b': '\\u0008', '\\f': '\\u000c' })[pair] ?? pair)
    : json;
}
