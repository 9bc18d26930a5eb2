// Finds places in the text of JSON that is known to be valid. Records are edited as text, never parsed and written
// again, so that their other members come back to the byte: a 64-bit integer is not rounded.

export interface Member {
  /** The opening quote of its name. */
  start: number;
  valueStart: number;
  end: number;
}

/** Just after the string that opens here. */
function endOfString(json: string, start: number): number {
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

function skipSpace(json: string, from: number): number {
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

/** Every member of this name in the object that opens here. JSON.parse keeps the last. */
export function membersNamed(json: string, objectStart: number, name: string): Member[] {
  const found: Member[] = [];
  for (let start = skipSpace(json, objectStart + 1); json[start] === '"'; ) {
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

/** The member at a path that exists, and whether a name on the way is given twice. */
export function memberAt(json: string, path: readonly string[]): { member: Member; isAmbiguous: boolean } {
  let member = { start: 0, valueStart: 0, end: json.length };
  let isAmbiguous = false;
  for (const name of path) {
    const found = membersNamed(json, member.valueStart, name);
    isAmbiguous ||= found.length > 1;
    member = found[found.length - 1];
  }
  return { member, isAmbiguous };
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
