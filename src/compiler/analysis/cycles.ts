import { DEAD, type Dfa } from '../automata/dfa.js';

const UNSEEN = -1;

/** For each state on a cycle of allowed moves, a number that it shares with the states of its cycles. Tarjan's algorithm. */
export function cyclicComponents(
  { stateCount, moves, alphabet }: Dfa,
  allows: (state: number, byte: number) => boolean,
): Map<number, number> {
  const { samples, count: width } = alphabet.classes;
  const components = new Map<number, number>();
  const order = new Int32Array(stateCount).fill(UNSEEN);
  const lowest = new Int32Array(stateCount);
  const nextClass = new Int32Array(stateCount);
  const isOpen = new Uint8Array(stateCount);
  const loopsOnItself = new Uint8Array(stateCount);
  const open: number[] = [];
  const path: number[] = [];
  let seen = 0;
  const enter = (state: number): void => {
    order[state] = lowest[state] = seen++;
    isOpen[state] = 1;
    open.push(state);
    path.push(state);
  };

  for (let root = 0; root < stateCount; root++) {
    if (order[root] === UNSEEN) enter(root);
    while (path.length > 0) {
      const state = path[path.length - 1];
      if (nextClass[state] < width) {
        const byteClass = nextClass[state]++;
        const target = moves[state * width + byteClass];
        if (target === DEAD || !allows(state, samples[byteClass])) continue;
        if (target === state) loopsOnItself[state] = 1;
        if (order[target] === UNSEEN) enter(target);
        else if (isOpen[target]) lowest[state] = Math.min(lowest[state], order[target]);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent !== undefined) lowest[parent] = Math.min(lowest[parent], lowest[state]);
      if (lowest[state] !== order[state]) continue;
      const members = open.splice(open.lastIndexOf(state));
      for (const member of members) {
        isOpen[member] = 0;
        if (members.length > 1 || loopsOnItself[state]) components.set(member, state);
      }
    }
  }
  return components;
}
