// `semantics: antlr` differs from a lazy rule of ours in two ways, and each takes a copy of some of the rule's states.
//
// A match drops only the paths that have come through a lazy quantifier: in "[^"]*"|"""[^]*?""", the match "" leaves the
// second alternative alone. And ANTLR reads the end of the text as a character, so a match through \z wins a tie.
import { TEXT_END } from '../regex/assertions.js';
import { AT_TEXT_END, IS_LAZY, type Nfa, Op, type Part } from './nfa.js';

/** For the newest part, whose states begin with `accept`. Returns its first state, in place of `first`. */
export function withAntlrPaths(nfa: Nfa, part: Part, first: number, accept: number): number {
  const end = nfa.size;
  const acceptAtEnd = nfa.addState(Op.ACCEPT, AT_TEXT_END);
  for (let state = accept; state < end; state++) {
    if (nfa.ops.items[state] !== Op.ASSERT || nfa.assertions[nfa.arguments.items[state]] !== TEXT_END) continue;
    const target = nfa.copyWays(nfa.targetsOf(state)[0], (reached) => {
      if (reached === accept) return acceptAtEnd;
      return nfa.ops.items[reached] === Op.BYTES ? reached : undefined;
    });
    nfa.targetsOf(state).set([target]);
  }
  if (part.policy === 'longest') return first;
  part.firstKept = nfa.size;
  return nfa.copyWays(first, (state) =>
    nfa.ops.items[state] === Op.SPLIT && nfa.arguments.items[state] === IS_LAZY ? state : undefined,
  );
}
