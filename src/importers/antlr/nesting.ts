// Makes modes of a rule that uses itself as nested brackets.
//
//   C: '/*' (C | .)*? '*/';      main       /*  more, push C        (only if a */ follows)
//                                C          */  the token, pop        /*  more, push C 2        .  more
//                                C 2        */  more, pop             /*  more, push C 2        .  more
import type { Budget } from '../../common/limits.js';
import type { Rule } from '../../compiler/grammar/grammar.js';
import { ANY, contains, difference, union } from '../../compiler/regex/code-point-set.js';
import { codePointOf } from './characters.js';
import { type Change, inTurn, type Outcome } from './commands.js';
import type { RuleBook } from './rule-book.js';
import { choiceOf, type LexerRule, mistakeAt, type Node, sequenceOf } from './syntax.js';

type Loop = Extract<Node, { kind: 'repeat' }>;

/** An alternative: with `loop` it is brackets, and otherwise all of it is in `before`. */
interface Shape {
  before: Node[];
  loop?: Loop;
  after: Node[];
}

const STEPS_PER_SHAPE = 2000;
const ANY_CHARACTER: Node = { kind: 'set', set: ANY };
const NO_CHARACTER: Node = { kind: 'set', set: [] };

export class Nesting {
  readonly modes = new Map<string, Rule[]>();
  /** A text that opens more brackets than it closes. */
  example = '';
  private readonly innerModes = new Map<Loop, Map<string, string>>();

  constructor(
    private readonly rule: LexerRule,
    private readonly book: RuleBook,
    private readonly matching: (node: Node) => Partial<Rule>,
    private readonly budget: Budget,
  ) {}

  /** The rules that stand for this one in its own mode. */
  rules(outcome: Outcome, change: Change): Rule[] {
    const shapes = this.shapesOf(this.rule.body, []);
    this.checkOpeners(shapes);
    return shapes.map((shape) => {
      const opener = sequenceOf(shape.before);
      if (!shape.loop) return { ...outcome, ...this.matching(opener), ...change };
      const end = inTurn({ pop: true }, change);
      const push = this.addMode(shape.loop, shape.after, { ...outcome, ...end });
      const { plain, nested } = this.itemsOf(shape.loop);
      // Up to the first closing bracket, so that it competes with other rules nearly as the whole token would.
      const lazily = (body: Node, sign: Loop['sign'] = '*'): Node => ({ kind: 'repeat', body, sign, lazy: true });
      const item = plain.length > 0 ? choiceOf(plain) : NO_CHARACTER;
      const openers = choiceOf(nested.map(({ before }) => sequenceOf(before)));
      const inside = choiceOf([
        lazily(item, shape.loop.sign),
        sequenceOf([lazily(item), openers, lazily(ANY_CHARACTER)]),
      ]);
      const tail = sequenceOf([inside, ...shape.after]);
      const samples = [shape.before, nested[0].before, nested[0].after].map((nodes) => this.sampleOf(nodes));
      this.example ||= samples.join(' ');
      return {
        type: outcome.type,
        pattern: this.book.patternOf(opener),
        trailing: this.book.patternOf(tail),
        more: true,
        push,
      };
    });
  }

  private refuse(reason: string): never {
    const hint =
      "Only nested brackets, as in C: '/*' (C | .)*? '*/', can become modes. Write any other with a loop, with modes or with \"until\".";
    throw mistakeAt(
      this.rule.place,
      'unsupported-recursion',
      `The rule ${this.rule.name} is recursive, and ${reason}.`,
      hint,
    );
  }

  private sampleOf(nodes: Node[]): string {
    return this.book.factsOf(sequenceOf(nodes)).sample;
  }

  private shapesOf(node: Node, within: Node[]): Shape[] {
    this.budget.spend(STEPS_PER_SHAPE);
    if (!this.book.factsOf(node).nests) return [{ before: [node], after: [] }];
    if (within.includes(node)) this.refuse('uses itself outside a loop');
    const inner = (child: Node): Shape[] => this.shapesOf(child, [...within, node]);
    if (node.kind === 'reference') return inner(this.book.ruleOf(node).body);
    if (node.kind === 'choice') return node.items.flatMap(inner);
    if (node.kind === 'repeat')
      return node.sign === '?'
        ? [...inner(node.body), { before: [], after: [] }]
        : [{ before: [], loop: node, after: [] }];
    const items = node.kind === 'sequence' ? node.items : [];
    const at = items.findIndex((item) => this.book.factsOf(item).nests);
    const [before, after] = [items.slice(0, at), items.slice(at + 1)];
    if (after.some((item) => this.book.factsOf(item).nests)) this.refuse('nests in two places in a row');
    return inner(items[at]).map((shape) =>
      shape.loop
        ? { before: [...before, ...shape.before], loop: shape.loop, after: [...shape.after, ...after] }
        : { before: [...before, ...shape.before, ...after], after: [] },
    );
  }

  /** In order. A loop over a loop is the same loop, whose pieces must not run past a bracket. */
  private itemsOf(loop: Loop): { plain: Node[]; nested: (Shape & { loop: Loop })[]; shapes: Shape[] } {
    const shapes = this.shapesOf(loop.body, []);
    const unrolled = (node: Node): Node[] => {
      if (node.kind === 'repeat') return unrolled(node.body);
      return node.kind === 'choice' ? node.items.flatMap(unrolled) : [node];
    };
    const plain = shapes.flatMap((shape) =>
      shape.loop || shape.before.length === 0 ? [] : unrolled(sequenceOf(shape.before)),
    );
    const nested = shapes.flatMap((shape) => (shape.loop ? { ...shape, loop: shape.loop } : []));
    return { plain, nested, shapes };
  }

  /** Whether these can pass over a text, one character at a time. */
  private canPass(nodes: Node[], text: string): boolean {
    const singles = union(nodes.map((node) => this.book.factsOf(node).singles));
    return [...text].every((character) => contains(singles, codePointOf(character)));
  }

  private addMode(loop: Loop, closer: Node[], ending: Outcome & Change): string {
    const { plain, nested, shapes } = this.itemsOf(loop);
    if (
      [closer, ...nested.map(({ before }) => before)].some((nodes) => this.book.factsOf(sequenceOf(nodes)).isNullable)
    )
      this.refuse('its loop is not between two brackets');
    if (!loop.lazy && this.canPass(plain, this.sampleOf(closer)))
      this.refuse('its greedy loop can pass over the closing bracket');
    for (const [index, shape] of shapes.entries()) {
      const earlier = shapes.slice(0, index).flatMap((other) => (other.loop ? [] : sequenceOf(other.before)));
      if (shape.loop && loop.lazy && this.canPass(earlier, this.sampleOf(shape.before)))
        this.refuse('an earlier alternative passes over the opening bracket, so that it never nests');
    }

    this.checkOpeners(nested);

    const rules: Rule[] = [];
    const name = this.newMode(rules);
    // With + the first piece cannot be the closing bracket.
    const firstRules: Rule[] = [];
    const entrance = loop.sign === '+' ? this.newMode(firstRules) : name;
    if (ending.more && ending.pop === true && !ending.next)
      this.innerModesOf(loop).set(this.book.patternOf(sequenceOf(closer)), entrance);
    const piece = (node: Node): Rule => ({ type: ending.type, ...this.matching(node), more: true });
    const { type, ...keys } = ending;
    rules.push({ type, ...this.matching(sequenceOf(closer)), ...keys });
    for (const { before, loop: innerLoop, after } of nested) {
      const known = this.innerModesOf(innerLoop).get(this.book.patternOf(sequenceOf(after)));
      rules.push({
        ...piece(sequenceOf(before)),
        push: known ?? this.addMode(innerLoop, after, { type, more: true, pop: true }),
      });
    }
    // What can begin nothing longer is taken in runs, for speed.
    const longer = [
      sequenceOf(closer),
      ...nested.map(({ before }) => sequenceOf(before)),
      ...plain.filter(({ kind }) => kind !== 'set'),
    ];
    const sets = plain.flatMap((node) => (node.kind === 'set' ? [node.set] : []));
    const set = difference(union(sets), union(longer.map((node) => this.book.factsOf(node).firsts)));
    if (set.length > 0) rules.push(piece({ kind: 'repeat', body: { kind: 'set', set }, sign: '+', lazy: false }));
    rules.push(...plain.map(piece));
    firstRules.push(...rules.slice(1).map((rule) => ({ ...rule, next: name })));
    return entrance;
  }

  private newMode(rules: Rule[]): string {
    const name = `${this.rule.name} ${this.modes.size + 1}`;
    this.modes.set(name, rules);
    return name;
  }

  private checkOpeners(shapes: Shape[]): void {
    const openers = shapes.flatMap(({ before, loop }) => (loop ? this.book.patternOf(sequenceOf(before)) : []));
    if (new Set(openers).size < openers.length) this.refuse('two kinds of brackets open alike');
  }

  /** By the pattern of the closing bracket. */
  private innerModesOf(loop: Loop): Map<string, string> {
    const modes = this.innerModes.get(loop) ?? new Map<string, string>();
    this.innerModes.set(loop, modes);
    return modes;
  }
}
