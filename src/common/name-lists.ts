import { MaxmunchError } from './errors.js';
import { didYouMean } from './suggest.js';

const MOST_NAMES_LISTED = 30;

/** Reads lists with commas. A name that itself holds a comma can be given alone, by repeating the option. */
export function namesFrom<Name extends string>(
  lists: string | string[],
  known: readonly Name[],
  option: string,
  code: string,
): Name[] {
  const isKnown = (name: string): name is Name => (known as readonly string[]).includes(name);
  const all = typeof lists === 'string' ? [lists] : lists;
  const given = all.every(isKnown) ? all : all.flatMap((list) => (isKnown(list) ? [list] : list.split(',')));
  return given.map((name) => {
    const found = [name, name.trim()].find(isKnown);
    if (found !== undefined) return found;
    const listed = `${known.slice(0, MOST_NAMES_LISTED).join(', ')}${known.length > MOST_NAMES_LISTED ? ', …' : ''}`;
    const hint = (name.trim() === '' ? undefined : didYouMean(name, known)) ?? `Choose from ${listed}.`;
    throw new MaxmunchError(code, `"${option}" names "${name}", which does not exist here. ${hint}`);
  });
}
