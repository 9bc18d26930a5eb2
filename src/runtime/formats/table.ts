// Tokens for a person to read. Only the command offers it.
import picocolors from 'picocolors';
import { printable } from '../../common/printable.js';
import type { CompiledGrammar } from '../../compiler/compile.js';
import { ERROR_TYPE } from '../../compiler/grammar/grammar.js';
import { collectTokens, type Token } from '../tokens.js';
import type { OutputFormat } from './format.js';

const PLACE_WIDTH = 10;
const WIDEST_TYPE = 24;

function typeWidthOf({ types }: CompiledGrammar): number {
  return Math.min(WIDEST_TYPE, Math.max(...types.map((type) => type.length)));
}

export const TABLE: OutputFormat = {
  mediaType: 'text/plain',
  hasFields: true,
  expansion: 20,
  envelope(grammar, { isColoured = false }) {
    const { bold, dim } = picocolors.createColors(isColoured);
    return {
      opening: `${bold(`${'LINE:COL'.padEnd(PLACE_WIDTH)} ${'TYPE'.padEnd(typeWidthOf(grammar))}  TEXT`)}\n`,
      closing: ({ tokens, errors, bytes }) => `${dim(`tokens: ${tokens}, errors: ${errors}, bytes: ${bytes}`)}\n`,
      failure: () => '',
    };
  },
  writer(scan, buffer, { isColoured = false }) {
    const { cyan, green, yellow, magenta, blue, red, bold, dim } = picocolors.createColors(isColoured);
    const palette = [cyan, green, yellow, magenta, blue];
    const width = typeWidthOf(scan.grammar);
    const labels = new Map(
      scan.grammar.types.map((type, index) => [
        type,
        (type === ERROR_TYPE ? red : palette[index % palette.length])(printable(type).padEnd(width)),
      ]),
    );
    const row = ({ type, text, line, column, value, groups, groupSpans, channel }: Token): string => {
      const extras = [value, groups, groupSpans, channel && { channel }].flatMap((extra) =>
        extra === undefined ? [] : `  ${dim(printable(JSON.stringify(extra)))}`,
      );
      return `${dim(`${line}:${column}`.padEnd(PLACE_WIDTH))} ${labels.get(type)}  ${printable(text)}${extras.join('')}\n`;
    };
    return {
      batch(count) {
        const tokens: Token[] = [];
        collectTokens(scan, count, tokens);
        return buffer.append(tokens.map(row).join(''));
      },
      openDocument: (id) => buffer.append(`${bold(`document ${printable(id)}`)}\n`),
      closeDocument: () => [],
      failDocument: (id, problem) => buffer.append(`${red(printable(`document ${id}: ${JSON.stringify(problem)}`))}\n`),
    };
  },
};
