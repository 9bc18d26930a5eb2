import { MaxmunchError, messageOf } from '../common/errors.js';
import { isRecord } from '../common/is-record.js';
import { didYouMean } from '../common/suggest.js';
import { membersNamed } from '../logs/json-text.js';

/**
 * Reads a JSON object that has exactly these members, all strings. One named `grammar` may also be an object, and
 * then comes back as its own text, so that the compiler checks it as it checks any other.
 */
export function readJsonRequest(text: string, names: readonly string[]): Record<string, string> {
  const refuse = (fault: string): MaxmunchError =>
    new MaxmunchError('invalid-request', `${fault} The body must be a JSON object with "${names.join('" and "')}".`);
  const json = text.trim();
  if (!json.startsWith('{')) throw refuse('This is not a JSON object.');
  let body: Record<string, unknown>;
  try {
    body = JSON.parse(json);
  } catch (error) {
    const hint = /\\[^"\\/bfnrtu]/.test(json.replaceAll('\\\\', ''))
      ? ' In JSON a backslash is written twice: "\\\\d".'
      : '';
    throw refuse(`This is not valid JSON: ${messageOf(error)}.${hint}`);
  }
  const unknown = Object.keys(body).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw refuse(`"${unknown}" is not known. ${didYouMean(unknown, names) ?? 'Options go in the query string.'}`);

  const members: Record<string, string> = {};
  for (const name of names) {
    const value = body[name];
    const [found, twin] = membersNamed(json, name);
    if (!found || twin) throw refuse(`"${name}" is ${found ? 'given twice' : 'missing'}.`);
    if (typeof value === 'string') members[name] = value;
    else if (name === 'grammar' && isRecord(value)) members[name] = json.slice(found.valueStart, found.end);
    else throw refuse(`"${name}" must be ${name === 'grammar' ? 'an ID, a name or a grammar' : 'a string'}.`);
  }
  return members;
}
