import type { Assertion } from './assertions.js';
import type { CodePointSet } from './code-point-set.js';

/**
 * What later stages ask of a subtree. Definitions are shared, so a small grammar can hold a huge tree: these are
 * worked out as each node is made, never by a walk.
 */
interface Facts {
  /** Can match without consuming, at least where its assertions hold. */
  nullable: boolean;
  hasLazy: boolean;
  /** Its named groups, each once, in the order of the pattern. */
  groups: readonly string[];
}

export interface FarLook {
  body: Tree;
  isNegative: boolean;
  /** Equal for those with equal bodies. */
  key: string;
  /** Reports a mistake at its place. */
  refuse(message: string, hint: string): void;
}

export type Tree = Facts &
  (
    | { kind: 'set'; set: CodePointSet }
    | { kind: 'literals'; texts: readonly string[]; ignoreCase: boolean }
    | { kind: 'assertion'; assertion: Assertion }
    | { kind: 'sequence'; items: Tree[] }
    | { kind: 'choice'; options: Tree[] }
    | { kind: 'repeat'; body: Tree; min: number; max: number; lazy: boolean }
    | { kind: 'group'; name: string; body: Tree }
    // As it is read, if one byte does not decide it. look-ahead.ts replaces it.
    | ({ kind: 'far-look' } & FarLook)
    // The next character that the pattern takes is in the set. If it takes none, `atEnd` must hold.
    | { kind: 'next-in'; set: CodePointSet; atEnd: Tree }
    // Only grok has these three. A look-around of one character is an assertion.
    | { kind: 'atomic'; body: Tree }
    | { kind: 'look-ahead'; body: Tree; isNegative: boolean }
    | { kind: 'look-behind'; body: Tree }
  );

const NO_GROUPS: readonly string[] = [];

function groupsOf(children: Tree[]): readonly string[] {
  const lists = new Set(children.map(({ groups }) => groups).filter((groups) => groups.length > 0));
  return lists.size === 0 ? NO_GROUPS : [...new Set([...lists].flat())];
}

export function characterSet(set: CodePointSet): Tree {
  return { kind: 'set', set, nullable: false, hasLazy: false, groups: NO_GROUPS };
}

export function literals(texts: readonly string[], ignoreCase: boolean): Tree {
  return { kind: 'literals', texts, ignoreCase, nullable: texts.includes(''), hasLazy: false, groups: NO_GROUPS };
}

export function condition(assertion: Assertion): Tree {
  return { kind: 'assertion', assertion, nullable: true, hasLazy: false, groups: NO_GROUPS };
}

export function farLook(look: FarLook): Tree {
  return { kind: 'far-look', ...look, nullable: true, hasLazy: false, groups: NO_GROUPS };
}

export function nextIn(set: CodePointSet, atEnd: Tree): Tree {
  return { kind: 'next-in', set, atEnd, nullable: true, hasLazy: false, groups: NO_GROUPS };
}

export function sequence(items: Tree[]): Tree {
  if (items.length === 1) return items[0];
  const nullable = items.every((item) => item.nullable);
  return { kind: 'sequence', items, nullable, hasLazy: items.some((item) => item.hasLazy), groups: groupsOf(items) };
}

export function choice(options: Tree[]): Tree {
  if (options.length === 1) return options[0];
  const nullable = options.some((option) => option.nullable);
  const hasLazy = options.some((option) => option.hasLazy);
  return { kind: 'choice', options, nullable, hasLazy, groups: groupsOf(options) };
}

export function repeat(body: Tree, min: number, max: number, lazy: boolean): Tree {
  const nullable = min === 0 || body.nullable;
  return { kind: 'repeat', body, min, max, lazy, nullable, hasLazy: lazy || body.hasLazy, groups: body.groups };
}

export function namedGroup(name: string, body: Tree): Tree {
  return { kind: 'group', name, body, nullable: body.nullable, hasLazy: body.hasLazy, groups: [name, ...body.groups] };
}

export function atomic(body: Tree): Tree {
  return { kind: 'atomic', body, nullable: body.nullable, hasLazy: body.hasLazy, groups: body.groups };
}

export function lookAhead(body: Tree, isNegative: boolean): Tree {
  return { kind: 'look-ahead', body, isNegative, nullable: true, hasLazy: false, groups: body.groups };
}

export function lookBehind(body: Tree): Tree {
  return { kind: 'look-behind', body, nullable: true, hasLazy: false, groups: NO_GROUPS };
}

export const EMPTY: Tree = sequence([]);
export const NOTHING: Tree = characterSet([]);

/** The same texts without groups, and with every repeat lazy or none. */
export function withRepeats(tree: Tree, lazy: boolean, known = new Map<Tree, Tree>()): Tree {
  const inner = (child: Tree): Tree => withRepeats(child, lazy, known);
  let result = known.get(tree);
  if (result) return result;
  if (tree.kind === 'sequence') result = sequence(tree.items.map(inner));
  else if (tree.kind === 'choice') result = choice(tree.options.map(inner));
  else if (tree.kind === 'repeat') result = repeat(inner(tree.body), tree.min, tree.max, lazy);
  else result = tree.kind === 'group' ? inner(tree.body) : tree;
  known.set(tree, result);
  return result;
}
