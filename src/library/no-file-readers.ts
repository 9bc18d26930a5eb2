// Stands in for the readers of lex and ANTLR files in the bundle for browsers, of which they would be a seventh.
import { MaxmunchError } from '../common/errors.js';

function refuse(files: string): never {
  const message = `${files} are read only in Node. Make a grammar of one with "maxmunch convert FILE".`;
  throw new MaxmunchError('not-in-browsers', message);
}

export const importLex = (): never => refuse('Lex files');
export const importAntlr = (): never => refuse('ANTLR grammars');
export const warnIfNoTokens = importLex;
