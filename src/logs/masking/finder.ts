// Runs one finder of a plan over a block's view. Each set of tables needs a kernel of its own, so the view is copied to
// those, and their masks are copied back. Tokens and a search are both needed: the search can lose step with the tokens,
// and the tokens miss what lies inside another.

import { MASK, SEARCH_ENTRY } from '../../common/kernel-border.js';
import { type Limits, limitError } from '../../common/limits.js';
import { wordsIn } from '../../common/words.js';
import { EDGE_BYTE } from '../../compiler/automata/bytes.js';
import type { Kernel } from '../../runtime/kernel.js';
import { type Output, PAUSE } from '../../runtime/output.js';
import * as protocol from '../../runtime/record-protocol.js';
import { checkSteps, Scan } from '../../runtime/scan.js';
import type { Finder } from './plan.js';
import type { Search } from './search.js';
import { type Stretch, Stretches } from './stretches.js';

const ENTRY_BYTES = 4 * SEARCH_ENTRY.words;
/** What the other records of a block may add to the masks of one that is at its limit. */
const MASKS_OF_SMALL_RECORDS = 0x40000;
/** A finder's ranks: its tokens, its search of `main`, then each stretch. */
const RANKS = 1 << 24;
const STRETCH_RANKS = 1 << 16;

export class RunningFinder {
  private readonly tokens?: Scan;
  private readonly searcher?: Scan;
  /** For each mode, the address of its entries in the searcher. */
  private readonly entryAddresses: number[] = [];
  private readonly firstRank: number;

  constructor(
    private readonly finder: Finder,
    order: number,
    private readonly limits: Limits,
    /** The kernel that has the block. */
    private readonly engine: Kernel,
  ) {
    this.firstRank = order * RANKS;
    if (finder.tokens) {
      const { grammar, wanted } = finder.tokens;
      this.tokens = new Scan(grammar, {
        limits,
        indents: false,
        marksPieces: true,
        keepSkipped: grammar.kinds.some(({ skip, change }, kind) => skip && (change || wanted[kind])),
      });
      this.tokens.kernel.markWanted(wanted);
    }
    if (finder.search) this.searcher = this.openSearch(finder.search);
  }

  release(): void {
    this.tokens?.release();
    this.searcher?.release();
  }

  /** Adds its masks to the engine's. Yields only pauses. With `isInCutSecret`, a secret of an earlier block is still open. */
  *find(isInCutSecret: boolean): Output {
    const { tokens, searcher, finder } = this;
    const view = this.engine.call.viewFor(finder.visibility);
    const stretches = tokens ? yield* this.findTokens(this.load(tokens, view)) : [];
    if (!searcher || !finder.search) return;
    const kernel = this.load(searcher, view);
    const { entries } = finder.search;

    kernel.call.beginSearch(this.entryAddresses[0], entries[0].length, this.firstRank + 1);
    yield* this.search(kernel);
    for (const cut of this.engine.wordsOf(this.engine.call.cutList())) {
      for (const [index, { label }] of entries[0].entries())
        kernel.call.maskHalf(this.entryAddresses[0] + index * ENTRY_BYTES, label, this.firstRank + 1 + index, cut);
    }
    for (const { mode, start, end } of stretches) yield* this.searchStretch(kernel, mode, start, end);
    // A cut secret is one that spans records, such as the lines of a PEM block. Which records lie in one is
    // known only when the masks are placed, so the whole view is searched for its lines, and those masks are flagged.
    const opensCutSecret =
      !tokens && entries.some((list, mode) => mode > 0 && list.length > 0) && this.hasOpened(kernel);
    this.handOver(kernel, 0);
    if (tokens || !(isInCutSecret || opensCutSecret)) return;

    const { length } = this.engine.contentsOf(view);
    this.load(searcher, view);
    for (let mode = 1; mode < entries.length; mode++) yield* this.searchStretch(kernel, mode, 0, length);
    this.handOver(kernel, protocol.ONLY_IN_CUT_SECRET);
  }

  private openSearch({ grammar, wanted, entries }: Search): Scan {
    const words = entries.flat().flatMap(({ mode, pairs }) => wordsIn(SEARCH_ENTRY, { mode, pairs }));
    // What a kernel's sieve has learnt holds only for these entries.
    const scan = new Scan(grammar, { limits: this.limits, settingsBytes: 4 * words.length, purpose: words.join() });
    const { kernel } = scan;
    kernel.markWanted(wanted);
    kernel.views.words.set(words, kernel.imageEnd / 4);
    let address = kernel.imageEnd;
    for (const { length } of entries) {
      this.entryAddresses.push(address);
      address += length * ENTRY_BYTES;
    }
    return scan;
  }

  private load({ kernel }: Scan, view: number): Kernel {
    const bytes = this.engine.contentsOf(view);
    const address = kernel.call.beginView(bytes.length);
    kernel.views.bytes.set(bytes, address);
    kernel.call.receiveTexts(bytes.length);
    return kernel;
  }

  private *findTokens(kernel: Kernel): Generator<Uint8Array, Stretch[]> {
    const { call } = kernel;
    const isSearched = this.finder.search?.entries.map((list, mode) => mode > 0 && list.length > 0) ?? [];
    const stretches = isSearched.includes(true) ? new Stretches(isSearched) : undefined;
    const fallback = this.finder.tokens?.wanted.find((wanted) => wanted !== 0) ?? 0;
    while (!call.isScanOver() && !this.hasTooMany(kernel)) {
      const count = call.scan();
      if (stretches) this.followModes(kernel, count, stretches);
      call.maskTokens(this.firstRank, fallback);
      checkSteps(kernel, this.limits);
      if (call.isSliceOver()) yield PAUSE;
    }
    this.handOver(kernel, 0);
    return stretches?.list ?? [];
  }

  private followModes({ call, views }: Kernel, count: number, stretches: Stretches): void {
    const kinds = this.finder.tokens?.grammar.kinds ?? [];
    for (let index = 0; index < count; index++) {
      const kind = views.kinds[index];
      const change = kind < kinds.length ? kinds[kind].change : undefined;
      if (change) stretches.change(change, views.ends[index]);
      else if (kind === kinds.length) stretches.endText(views.starts[index]);
    }
    if (call.failureReason() === 0) return;
    const text = call.textAddress();
    stretches.endText(views.bytes.indexOf(EDGE_BYTE, text + call.failurePosition()) - text);
  }

  private *searchStretch(kernel: Kernel, mode: number, start: number, end: number): Output {
    for (const index of this.finder.search?.entries[mode].keys() ?? []) {
      kernel.call.beginStretch(
        this.entryAddresses[mode] + index * ENTRY_BYTES,
        this.firstRank + STRETCH_RANKS,
        start,
        end,
      );
      yield* this.search(kernel);
    }
  }

  private *search(kernel: Kernel): Output {
    while (!this.hasTooMany(kernel) && !kernel.call.search()) {
      checkSteps(kernel, this.limits);
      yield PAUSE;
    }
  }

  private hasTooMany(kernel: Kernel): boolean {
    return (
      kernel.wordsOf(kernel.call.foundMasks()).length / MASK.words > this.limits.recordTokens + MASKS_OF_SMALL_RECORDS
    );
  }

  private hasOpened(kernel: Kernel): boolean {
    const masks = kernel.wordsOf(kernel.call.foundMasks());
    for (let at = MASK.flags; at < masks.length; at += MASK.words)
      if ((masks[at] & (protocol.OPENS_CUT_SECRET | protocol.IS_BRIEF)) === protocol.OPENS_CUT_SECRET) return true;
    return false;
  }

  /** Copies a kernel's masks to the engine, with these flags added. */
  private handOver(kernel: Kernel, flags: number): void {
    const { engine } = this;
    if (this.hasTooMany(kernel)) throw limitError('record-too-large', 'The record has', this.limits, 'recordTokens');
    const masks = kernel.wordsOf(kernel.call.foundMasks());
    for (let at = MASK.flags; flags !== 0 && at < masks.length; at += MASK.words) masks[at] |= flags;
    const address = engine.call.addMasks(masks.length / MASK.words);
    engine.views.words.set(masks, address / 4);
  }
}
