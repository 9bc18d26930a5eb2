import { type Limits, limitError } from '../../common/limits.js';
import { printable } from '../../common/printable.js';
import { type Graph, type GraphState, SMALLER_HINT } from './graph.js';
import { runsOf } from './labels.js';

export const GRAPH_FORMATS = ['json', 'dot', 'svg', 'regex', 'table'] as const;
export type GraphFormat = (typeof GRAPH_FORMATS)[number];

const CELLS_PER_LISTED_STATE = 10;
const LONGEST_LINE = 48;

/** Lines as one DOT string. Graphviz reads backslashes and HTML entities in it, and XML has no control characters. */
function quoted(lines: string[]): string {
  const escaped = lines.map((line) => {
    const characters = [...line.replace(/[\p{Control}\ufffe\uffff]/gu, '\ufffd')];
    const shown =
      characters.length > LONGEST_LINE ? `${characters.slice(0, LONGEST_LINE).join('')}…` : characters.join('');
    return shown.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  });
  return `"${escaped.join('\\n')}"`;
}

function nodeLine({ id, accept, conditions = [], nfaStates }: GraphState): string {
  const members =
    nfaStates && `{${runsOf(nfaStates).map(([first, last]) => (first === last ? first : `${first}–${last}`))}}`;
  const isConditional = conditions.some((condition) => condition.startsWith(`${accept} before`));
  const lines = [String(id), members, isConditional ? null : accept, ...conditions].filter(
    (line) => typeof line === 'string',
  );
  const shape = lines.length > 1 ? ', shape=box, style=rounded' : '';
  return `  ${id} [label=${quoted(lines)}${shape}${accept === null ? '' : ', peripheries=2, class=accept'}];`;
}

export function toDot({ states, edges }: Graph): string {
  const lines = [
    'digraph automaton {',
    '  rankdir=LR;',
    '  node [shape=circle, fontname=Helvetica, fontsize=11];',
    '  edge [fontname=Courier, fontsize=11, arrowsize=0.7];',
    '  start [shape=point];',
    ...states.map(nodeLine),
    ...states.filter(({ start }) => start).map(({ id }) => `  start -> ${id};`),
    ...edges.map(
      ({ from, to, label, bytes }) =>
        `  ${from} -> ${to} [label=${quoted([label])}${bytes.length > 0 ? '' : ', style=dashed'}];`,
    ),
    '}',
  ];
  return `${lines.join('\n')}\n`;
}

/** A row for each state and a column for each label. `>` marks a start. */
export function toTable({ states, edges }: Graph, limits: Limits): string {
  const labels = [...new Set(edges.map(({ label }) => label))];
  if (states.length * labels.length > CELLS_PER_LISTED_STATE * limits.listedStates) {
    const subject = `A table of ${states.length} states and ${labels.length} columns is like`;
    throw limitError('automaton-too-large', subject, limits, 'listedStates', {}, SMALLER_HINT);
  }
  const columnOf = new Map(labels.map((label, index) => [label, index]));
  const targets = states.map(() => labels.map((): number[] => []));
  for (const { from, to, label } of edges) targets[from][columnOf.get(label) ?? 0].push(to);
  const rows = [
    ['state', ...labels, 'accepts'],
    ...states.map(({ id, start, accept, conditions }) => [
      `${start ? '>' : ' '}${id}`,
      ...targets[id].map((list) => list.join() || '-'),
      printable([accept, conditions && `(${conditions.join('; ')})`].filter(Boolean).join(' ')),
    ]),
  ];
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, column) => (column <= labels.length ? cell.padEnd(widths[column]) : cell))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}

export async function toSvg(graph: Graph, limits: Limits): Promise<string> {
  const { states, edges } = graph;
  // The time for a layout grows with the edges, and no one can read a thousand of them.
  if (edges.length > limits.drawnEdges) {
    const subject = `The automaton has ${states.length} states and ${edges.length} edges, which is`;
    throw limitError(
      'automaton-too-large',
      subject,
      limits,
      'drawnEdges',
      {},
      `${SMALLER_HINT} Or ask for format=dot or json.`,
    );
  }
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(toDot(graph), {
    format: 'svg',
    graphAttributes: { nslimit: 5, mclimit: 0.5 },
  });
}
