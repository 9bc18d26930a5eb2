import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, lintKeymap, setDiagnostics } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Problem } from '../src/common/errors.js';
import { locator, type Place } from '../src/compiler/grammar/locate.js';
import { button, byId, element } from './dom.js';
import { createEditor, replaceAll } from './editor.js';
import type { Span } from './offsets.js';

const MOST_FINDINGS = 100;

const syntaxColours = HighlightStyle.define([
  { tag: tags.comment, class: 'yaml-comment' },
  { tag: tags.propertyName, class: 'yaml-key' },
  { tag: tags.string, class: 'yaml-string' },
  { tag: [tags.punctuation, tags.separator, tags.bracket], class: 'muted' },
]);

export class GrammarEditor {
  private readonly view: EditorView;
  private readonly list = byId('findings', HTMLElement);

  constructor(onChange: () => void) {
    this.view = createEditor('grammar', 'Grammar', [
      yaml(),
      syntaxHighlighting(syntaxColours),
      keymap.of(lintKeymap),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ]);
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  load(source: string): void {
    replaceAll(this.view, source);
  }

  /** Underlines the findings in place, and lists them below. */
  mark(findings: Problem[], severity: 'error' | 'warning'): void {
    const { state } = this.view;
    const locate = locator(this.source);
    const diagnostics = findings.slice(0, MOST_FINDINGS).map((finding): Diagnostic => {
      const message = [finding.message, finding.hint].filter(Boolean).join(' ');
      return { ...spanAt(state.doc, locate(finding)), severity, message };
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
    this.list.replaceChildren(...diagnostics.map((diagnostic) => this.listItem(diagnostic)));
  }

  private listItem({ from, severity, message }: Diagnostic): HTMLElement {
    const place = element('strong', severity, `Line ${this.view.state.doc.lineAt(from).number}`);
    const goThere = (): void => {
      this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
      this.view.focus();
    };
    return element('li', severity, button('plain', goThere, place, ' ', element('span', '', message)));
  }
}

/** A place is one point; the mark covers the word, the quoted text or the rule that starts there. */
function spanAt(doc: Text, { line, column }: Place = { line: 1, column: 1 }): Span {
  const { from: lineStart, text } = doc.line(Math.min(line, doc.lines));
  const before = [...text].slice(0, column - 1).join('').length;
  const [marked = ''] = /^(?:[\w-]+|'[^']*'|"[^"]*"|\{ .* \}|.)/u.exec(text.slice(before)) ?? [];
  return { from: lineStart + before, to: lineStart + before + marked.length };
}
