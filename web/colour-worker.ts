// Keeps the editor's text as a document. It is a worker, so that a slow grammar does not stop the page, and so that
// the page's own policy need not allow WebAssembly.
import { messageOf } from '../src/common/errors.js';
import { compile, type LexedDocument, type Lexer } from '../src/lexer.js';
import type { ColourAnswer, ColourRequest } from './text-colours.js';

let compiled: { grammar: string; lexer: Lexer } | undefined;
let text: LexedDocument | undefined;

function spansAfter({ opening, edits, ranges }: ColourRequest): ColourAnswer['spans'] {
  if (opening) {
    const { grammar, skipped } = opening;
    if (compiled?.grammar !== grammar) compiled = { grammar, lexer: compile(grammar) };
    text = compiled.lexer.document(opening.text, { skipped });
  }
  for (const { from, to, insert } of edits) text?.edit(from, to, insert);
  return ranges.flatMap(({ from, to }) =>
    (text?.tokens(from, to) ?? []).map(({ type, offset, length }) => ({
      type,
      from: Math.max(from, offset),
      to: Math.min(to, offset + length),
    })),
  );
}

addEventListener('message', ({ data }: MessageEvent<ColourRequest>) => {
  try {
    postMessage({ serial: data.serial, spans: spansAfter(data) } satisfies ColourAnswer);
  } catch (error) {
    text = undefined;
    postMessage({ serial: data.serial, spans: [], failure: messageOf(error) } satisfies ColourAnswer);
  }
});
