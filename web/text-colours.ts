import type { ChangeSet } from '@codemirror/state';
import type { Compiled } from './answers.js';
import { byId, setStatus } from './dom.js';
import type { Span } from './offsets.js';
import { colourClass } from './palette.js';
import type { TextEditor } from './text-editor.js';

export interface ColourRequest {
  serial: number;
  opening?: { grammar: string; text: string; skipped: boolean };
  edits: (Span & { insert: string })[];
  ranges: readonly Span[];
}

export interface ColourAnswer {
  serial: number;
  spans: (Span & { type: string })[];
  failure?: string;
}

/** Colours what is on the screen, from a document that is sent only the edits. */
export class TextColours {
  private readonly worker = new Worker(new URL('colours.js', import.meta.url), { type: 'module' });
  private readonly status = byId('colour-status', HTMLElement);
  private opened?: { compiled: Compiled; skipped: boolean };
  private serial = 0;
  private hasWorker = true;

  constructor(private readonly editor: TextEditor) {
    editor.onRedraw = (changes) => this.redraw(changes);
    this.worker.addEventListener('message', ({ data }: MessageEvent<ColourAnswer>) => this.show(data));
    this.worker.addEventListener('error', () => {
      this.hasWorker = false;
    });
  }

  follow(compiled: Compiled, skipped: boolean): void {
    if (this.opened?.compiled === compiled && this.opened.skipped === skipped) return;
    this.opened = { compiled, skipped };
    setStatus(this.status, '');
    if (this.hasWorker) this.ask([], { grammar: JSON.stringify(compiled.grammar), text: this.editor.text, skipped });
    else this.fail('its script did not load.');
  }

  clear(): void {
    this.opened = undefined;
    this.editor.colour([]);
    setStatus(this.status, '');
  }

  private redraw(changes: ChangeSet): void {
    if (!this.opened) return;
    const edits: ColourRequest['edits'] = [];
    // Each change counts in the text that the earlier ones have made.
    changes.iterChanges((fromA, toA, from, _to, text) => {
      edits.push({ from, to: from + toA - fromA, insert: text.toString() });
    });
    this.ask(edits);
  }

  private ask(edits: ColourRequest['edits'], opening?: ColourRequest['opening']): void {
    const ranges = this.editor.visibleRanges;
    this.worker.postMessage({ serial: ++this.serial, opening, edits, ranges } satisfies ColourRequest);
  }

  private show({ serial, spans, failure }: ColourAnswer): void {
    if (!this.opened) return;
    const { types } = this.opened.compiled;
    if (failure) this.fail(failure);
    else if (serial === this.serial)
      this.editor.colour(spans.map(({ type, ...span }) => ({ ...span, className: colourClass(type, types) })));
  }

  /** The next edit opens a new document. */
  private fail(reason: string): void {
    this.clear();
    setStatus(this.status, `The text is not coloured: ${reason}`, 'warning');
  }
}
