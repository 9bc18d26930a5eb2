import { type ChangeSet, EditorState, type Range, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, type ViewUpdate, WidgetType } from '@codemirror/view';
import { element } from './dom.js';
import { createEditor, type Editor } from './editor.js';
import type { Span } from './offsets.js';

/** Marks that move with edits until they are replaced, so that colours do not flicker during typing. */
function markLayer(facet: typeof EditorView.outerDecorations) {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { changes, effects }) => effects.find((effect) => effect.is(replace))?.value ?? marks.map(changes),
    provide: (self) => facet.from(self),
  });
  return { replace, field };
}

const colours = markLayer(EditorView.decorations);
const outline = markLayer(EditorView.outerDecorations);
const progress = markLayer(EditorView.decorations);

/** A match can get stuck at the end of a line, where there is no character to mark. */
class LineEndMark extends WidgetType {
  toDOM(): HTMLElement {
    return element('span', 'stuck line-end');
  }
}

export class TextEditor {
  /** The index of the character whose token is to be explained. */
  pointedAt = 0;
  /** Is called after an edit, and when other text comes into view. */
  onRedraw?: (changes: ChangeSet) => void;
  private readonly editor: Editor;

  constructor(listeners: { onChange: () => void; onPoint: () => void }) {
    this.editor = createEditor('text', 'Text', [
      // A pasted CR must reach the grammar as it is.
      EditorState.lineSeparator.of('\n'),
      // An earlier layer's marks lie inside those of a later one.
      progress.field,
      colours.field,
      outline.field,
      EditorView.updateListener.of((update) => {
        if (update.docChanged || update.viewportChanged) this.onRedraw?.(update.changes);
        if (!update.docChanged && !update.selectionSet) return;
        this.pointedAt = characterMeant(update);
        if (update.docChanged) listeners.onChange();
        else listeners.onPoint();
      }),
    ]);
  }

  private get view(): EditorView {
    return this.editor.view;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get visibleRanges(): readonly Span[] {
    return this.view.visibleRanges;
  }

  load(text: string): void {
    this.editor.load(text);
    this.pointedAt = 0;
  }

  colour(spans: (Span & { className: string })[]): void {
    const marks = spans.flatMap(({ className, ...span }) => marksOf(className, span));
    this.view.dispatch({ effects: colours.replace.of(Decoration.set(marks)) });
  }

  outline(span?: Span): void {
    const marks = span ? marksOf('explained', span) : [];
    this.view.dispatch({ effects: outline.replace.of(Decoration.set(marks)) });
  }

  /** Marks what a match has read, and the character after that, at which it got stuck. */
  markStuck(read?: Span): void {
    const marks = read ? marksOf('reached', read) : [];
    if (read) {
      const [character = '\n'] = this.view.state.sliceDoc(read.to, read.to + 2);
      if (/[\r\n]/.test(character))
        marks.push(Decoration.widget({ widget: new LineEndMark(), side: 1 }).range(read.to));
      else marks.push(...marksOf('stuck', { from: read.to, to: read.to + character.length }));
    }
    this.view.dispatch({ effects: progress.replace.of(Decoration.set(marks, true)) });
  }

  /** Adds a last line, and points at this index of it. */
  appendLine(line: string, index: number): void {
    const { length } = this.view.state.doc;
    const lineEnd = length === 0 || this.text.endsWith('\n') ? '' : '\n';
    this.view.dispatch({ changes: { from: length, insert: lineEnd + line } });
    this.pointAt(length + lineEnd.length + index);
  }

  pointAt(index: number): void {
    const anchor = Math.min(index, this.view.state.doc.length);
    // Only the editor scrolls: in a narrow window the page must stay at the control that was used.
    this.view.dispatch({ selection: { anchor } });
    const { top, bottom } = this.view.lineBlockAt(anchor);
    const scroller = this.view.scrollDOM;
    if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) scroller.scrollTop = top;
  }

  edit({ from, to }: Span, insert: string): void {
    this.view.dispatch({ changes: { from, to, insert }, selection: { anchor: from + insert.length } });
    this.view.focus();
  }
}

/** None for a token without text, such as INDENT. */
function marksOf(className: string, { from, to }: Span): Range<Decoration>[] {
  return from < to ? [Decoration.mark({ class: className }).range(from, to)] : [];
}

/** The character after the caret, unless the one before it was just typed or clicked. */
function characterMeant({ state, docChanged, transactions }: ViewUpdate): number {
  const { head, assoc, empty, from } = state.selection.main;
  if (!empty) return from;
  const isClickedBefore = assoc < 0 && transactions.some((change) => change.isUserEvent('select.pointer'));
  return Math.max(0, docChanged || isClickedBefore || head === state.doc.length ? head - 1 : head);
}
