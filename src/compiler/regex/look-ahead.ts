// Settles the look-aheads that one byte does not decide.
//
// Inside a pattern such a one is of one character, and narrows whatever is taken next (see thompson.ts). At the end it
// asks about text beyond the match, which only the kernel can see. So the pattern becomes a variant for each set of
// answers, and the kernel checks a variant's answers where it has matched:
//
//   \w+(?= *\()|\d+(?!px)     " *\(" yes, "px" yes: \w+       yes, no: \w+|\d+       no, no: \d+
//
// No two variants hold at one place, so their order cannot change a token's groups.
import type { Budget } from '../../common/limits.js';
import { anyOf, negation, neighbourIn } from './assertions.js';
import { ASCII, complement, intersection, union } from './code-point-set.js';
import { alternativesOf } from './look-around.js';
import {
  choice,
  condition,
  EMPTY,
  type FarLook,
  NOTHING,
  namedGroup,
  nextIn,
  repeat,
  sequence,
  type Tree,
} from './tree.js';

export interface Variant {
  pattern: Tree;
  /** What the text after a match must, or must not, begin with. */
  looks?: { body: Tree; matches: boolean }[];
}

/** What may come of a pattern after some part of it. */
interface Rest {
  mayEnd: boolean;
  mayGoOn: boolean;
}

/** What a look-ahead becomes where the match ends at it. */
type Answer = (look: FarLook) => Tree;

const MOST_LOOKS = 5;
const STEPS_PER_NODE = 20;
const BEYOND_ASCII = neighbourIn(complement(ASCII), 'after', '(?=[^\\0-\\x7f])');

export class LookAheads {
  private readonly holders = new Map<Tree, boolean>();
  /** The trees that the answers have left without a match. They stay, for their groups. */
  private readonly impossible = new Set([NOTHING]);

  constructor(private readonly budget: Budget) {}

  /** For a pattern whose end the kernel does not check. */
  inside(tree: Tree): Tree {
    return this.settle(tree, ({ refuse }) => {
      refuse(
        'Here a look-ahead at the end takes only one character of an ASCII set or its complement.',
        'Any other can end only the "pattern" of a rule that has no "trailing" or "semantics".',
      );
      return EMPTY;
    });
  }

  variantsOf(tree: Tree): Variant[] {
    const asked = new Map<string, FarLook>();
    const plain = this.settle(tree, (look) => {
      asked.set(look.key, look);
      return EMPTY;
    });
    const looks = [...asked.values()];
    if (looks.length > MOST_LOOKS)
      looks[MOST_LOOKS].refuse(`A pattern can end in at most ${MOST_LOOKS} different look-aheads.`, 'Split the rule.');
    if (looks.length === 0 || looks.length > MOST_LOOKS) return [{ pattern: plain }];

    const bodies = looks.map(({ body }) => this.inside(body));
    const all = Array.from({ length: 2 ** looks.length }, (_, answers): Variant => {
      const matches = new Map(looks.map(({ key }, index) => [key, (answers >> index) % 2 === 1]));
      return {
        pattern: this.settle(tree, ({ key, isNegative }) => (matches.get(key) === isNegative ? NOTHING : EMPTY)),
        looks: looks.map(({ key }, index) => ({ body: bodies[index], matches: matches.get(key) === true })),
      };
    });
    const variants = all.filter(({ pattern }) => !this.impossible.has(pattern));
    if (variants.length === 0) return [{ pattern: all[0].pattern }];
    if (tree.hasLazy && variants.length > 1)
      looks[0].refuse('With a lazy quantifier, every match must end in the same look-aheads.', 'Split the rule.');
    if (tree.hasLazy || !looks.every(({ body }) => alternativesOf(body))) return variants;

    // Before an ASCII character the tables can tell, and the fast paths take the token.
    return [
      { pattern: sequence([this.settle(tree, answerInAscii), condition(negation(BEYOND_ASCII, '(?![^\\0-\\x7f])'))]) },
      ...variants.map((variant) => ({ ...variant, pattern: sequence([variant.pattern, condition(BEYOND_ASCII)]) })),
    ];
  }

  private settle(tree: Tree, answer: Answer, rest: Rest = { mayEnd: true, mayGoOn: false }): Tree {
    if (!this.holdsLook(tree)) return tree;
    this.budget.spend(STEPS_PER_NODE * (1 + childrenOf(tree).length));
    if (tree.kind === 'far-look') return this.settleLook(tree, answer, rest);
    let after = tree.kind === 'repeat' && tree.max > 1 ? { ...rest, mayGoOn: true } : rest;
    const children = childrenOf(tree)
      .toReversed()
      .map((child) => {
        const settled = this.settle(child, answer, after);
        if (tree.kind === 'sequence')
          after = { mayEnd: after.mayEnd && child.nullable, mayGoOn: after.mayGoOn || this.takesText(child) };
        return settled;
      })
      .reverse();
    const result = withChildren(tree, children);
    const lost = children.filter((child) => this.impossible.has(child)).length;
    const isNeeded = tree.kind === 'choice' ? lost === children.length : tree.kind !== 'repeat' || tree.min > 0;
    if (lost > 0 && isNeeded) this.impossible.add(result);
    return result;
  }

  private settleLook(look: FarLook, answer: Answer, { mayEnd, mayGoOn }: Rest): Tree {
    if (!mayGoOn) return answer(look);
    const alternatives = alternativesOf(look.body);
    if (!alternatives) {
      const hint = 'Move it to the end, or use "except" for texts that the rule must not match.';
      look.refuse('Look-ahead of other than one character can stand only at the end of a pattern.', hint);
      return EMPTY;
    }
    const [set, anchors] = [union(alternatives.sets), anyOf(alternatives.assertions, '')];
    const next = nextIn(look.isNegative ? complement(set) : set, mayEnd ? answer(look) : NOTHING);
    if (alternatives.assertions.length === 0) return next;
    return look.isNegative ? sequence([next, condition(negation(anchors, ''))]) : choice([next, condition(anchors)]);
  }

  private holdsLook(tree: Tree): boolean {
    const children = childrenOf(tree);
    if (children.length === 0) return tree.kind === 'far-look';
    const holds = this.holders.get(tree) ?? children.some((child) => this.holdsLook(child));
    this.holders.set(tree, holds);
    return holds;
  }

  private takesText(tree: Tree): boolean {
    this.budget.spend(1);
    return tree.kind === 'set' || childrenOf(tree).some((child) => this.takesText(child));
  }
}

function answerInAscii({ body, isNegative }: FarLook): Tree {
  const { sets = [], assertions = [] } = alternativesOf(body) ?? {};
  const assertion = anyOf([neighbourIn(intersection(union(sets), ASCII), 'after', ''), ...assertions], '(?=…)');
  return condition(isNegative ? negation(assertion, '(?!…)') : assertion);
}

function childrenOf(tree: Tree): Tree[] {
  if (tree.kind === 'sequence') return tree.items;
  if (tree.kind === 'choice') return tree.options;
  return tree.kind === 'repeat' || tree.kind === 'group' ? [tree.body] : [];
}

function withChildren(tree: Tree, children: Tree[]): Tree {
  if (tree.kind === 'repeat') return repeat(children[0], tree.min, tree.max, tree.lazy);
  if (tree.kind === 'group') return namedGroup(tree.name, children[0]);
  return tree.kind === 'choice' ? choice(children) : sequence(children);
}
