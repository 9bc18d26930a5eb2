// The words of an event, and what each says about its place: whether it is a value, such as a name, or tells events apart.
export const PLACEHOLDER = '<*>';

/** The rest of an event is one part, which bounds the memory that merging takes. */
const MOST_WORDS = 48;
const WORD = /(<\*>|[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_.@/$+-]*[\p{L}\p{M}\p{N}_])?)/u;
/** As the kernel joins variables: brackets around one alone, and punctuation between two. */
const ENCLOSED = /(?<![\w!#$%&*+./?@\\^~-])(?:\(<\*>\)|\[<\*>\]|\{<\*>\}|<<\*>>|(["'`])<\*>\1)/g;
const RUN = /<\*>(?:[ \t!#$%&*+./?@\\^_~,:;=|-]*<\*>)+/g;
const STATE = /^(up|down|on|off|ok|true|false|yes|no|not|start|stop|open|closed?|success|failure|failed|error)$/i;
/** A constant (GET, 404) or a verb (created, stopping). A program has many of these, and each means something else. */
const PROGRAM_WORD = /^\d|^[\p{Lu}_]{2,}$|...(ed|ing)$/u;
/** Mostly the name of a class or a function, but also of an app or a device. */
const MIXED_CASE = /.\p{Lu}/u;
const DOTTED = /^\P{Lu}+\.\p{Ll}\P{Lu}*$/u;

/** The words are at the odd places, and what is between them at the even ones. */
export function partsOf(event: string): string[] {
  const parts = event.split(WORD, 2 * MOST_WORDS + 1);
  if (parts.length > 2 * MOST_WORDS) parts[2 * MOST_WORDS] += event.slice(parts.join('').length);
  return parts;
}

export function withVariableAt(parts: string[], place: number): string {
  return parts.with(place, PLACEHOLDER).join('').replace(ENCLOSED, PLACEHOLDER).replace(RUN, PLACEHOLDER);
}

/** A state is what a line is about, and so is the name of a pair or of a call. */
export function mayBeValue(parts: string[], place: number): boolean {
  return !STATE.test(parts[place]) && !/^(=|\(|":)/.test(parts[place + 1]);
}

/** Such as a host or a file. With a capital, it is more often a class. */
export function isDotted(word: string): boolean {
  return DOTTED.test(word);
}

/** How much the word counts towards the many values of its place. */
export function weightAsValue(word: string): number {
  if (isDotted(word)) return 1;
  if (PROGRAM_WORD.test(word)) return 0;
  return MIXED_CASE.test(word) ? 0.5 : 1;
}
