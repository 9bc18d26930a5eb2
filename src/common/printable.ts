/** Control characters are spelled out, so that a text cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Control}\p{Bidi_Control}]/gu, (character) => {
    const spelled = JSON.stringify(character).slice(1, -1);
    return spelled === character ? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}` : spelled;
  });
}

/** The start of a text, for a message. */
export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text;
}
