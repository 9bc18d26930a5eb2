import type { Alphabet } from './alphabet.js';

export const DEAD = -1;
export const NO_KIND = -1;

/** A partial DFA: a missing move is DEAD. */
export interface Dfa {
  alphabet: Alphabet;
  stateCount: number;
  /** [state * classes + class] */
  moves: Int32Array;
  /** [state * contexts after + context of the next byte]: the kind of the token that may end here, or NO_KIND. */
  accepts: Int32Array;
  /** [entry * contexts before + context of the previous byte] */
  starts: Int32Array;
}
