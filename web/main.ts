// Joins the parts: an edit of the grammar is checked, and the views follow the last grammar that compiled.
import { messageOf } from '../src/common/errors.js';
import { AnalysisView } from './analysis-view.js';
import type { Compiled, GrammarInfo } from './answers.js';
import { Api, ApiError } from './api.js';
import { AutomataView } from './automata-view.js';
import { copy } from './clipboard.js';
import { curlCommand } from './curl.js';
import type { Dialect } from './dialect.js';
import { byId, setStatus } from './dom.js';
import type { Example } from './example.js';
import { ExplanationPanel } from './explanation.js';
import { offerFiles } from './files.js';
import { GrammarEditor } from './grammar-editor.js';
import { asPatternFile } from './grok-lines.js';
import { KeyPrompt } from './key-prompt.js';
import { Latest } from './latest.js';
import { showNotice } from './notice.js';
import { RecordOptions } from './record-options.js';
import { RecordsView } from './records-view.js';
import { isShareLink, linkTo, readLink } from './share-link.js';
import { Tabs } from './tabs.js';
import { TextEditor } from './text-editor.js';
import { TokensView } from './tokens-view.js';
import { counted } from './wording.js';
import type { Scene, Settings, Work } from './work.js';
import { Workspace } from './workspace.js';

/** Filled in by scripts/playground.ts. */
declare const EXAMPLES: Example[];

const grammarStatus = byId('grammar-status', HTMLElement);
const outdated = byId('outdated', HTMLElement);
const enlarge = byId('enlarge', HTMLElement);

const keys = new KeyPrompt();
const api = new Api(keys);
const checking = new Latest(byId('results', HTMLElement), showRefusal);
const grammarEditor = new GrammarEditor(savingAnd(checkGrammar));
const textEditor = new TextEditor({ onChange: savingAnd(followText), onPoint: followCaret });
const workspace = new Workspace(EXAMPLES, { read: currentScene, load });
const explanation = new ExplanationPanel(api, textEditor);
const recordOptions = new RecordOptions(followSettings);
const views = {
  tokens: new TokensView(api, textEditor, followTokenOptions, (token) => explanation.showEmpty(token)),
  records: new RecordsView(api, textEditor, recordOptions, () => (isAuto() ? 'auto' : undefined)),
  analysis: new AnalysisView(api, grammarEditor, textEditor),
  automata: new AutomataView(api, followSettings),
};
const tabs = new Tabs(['tokens', 'records', 'automata', 'analysis'], followSettings);
let compiled: Compiled | undefined;

function savingAnd(follow: () => void): () => void {
  return () => {
    workspace.save();
    follow();
  };
}

function isAuto(): boolean {
  return grammarEditor.dialect.label === 'auto';
}

function currentWork(): Work {
  return { grammar: grammarEditor.source, text: textEditor.text };
}

function currentScene(): Scene {
  const settings = {
    tab: tabs.current,
    ...recordOptions.settings,
    ...views.tokens.settings,
    ...views.automata.settings,
  };
  return { ...currentWork(), settings };
}

function load({ grammar, text }: Work, settings?: Settings): void {
  // The last grammar would only find errors in the new text.
  compiled = undefined;
  outdated.hidden = true;
  for (const part of [explanation, ...Object.values(views)]) part.clear();
  grammarEditor.load(grammar);
  textEditor.load(text);
  if (settings) {
    tabs.show(settings.tab);
    for (const part of [recordOptions, views.tokens, views.automata]) part.settings = settings;
  } else if (isAuto()) tabs.show('records');
  checkGrammar();
}

function checkGrammar(): void {
  checking.run(async (signal) => {
    const { check, label, isConverted } = grammarEditor.dialect;
    setStatus(grammarStatus, 'Compiling…');
    try {
      const info = await api.json<GrammarInfo>(check, signal);
      compiled = { ...info, source: isConverted ? JSON.stringify(info.grammar) : check.grammar };
    } catch (error) {
      const problems = error instanceof ApiError ? error.details.problems : undefined;
      grammarEditor.mark(problems ?? [], 'error');
      if (!problems) throw error;
      return showRefusal([label, counted(problems.length, 'mistake')].filter(Boolean).join(' · '));
    }
    showCompiled(compiled, grammarEditor.dialect);
    recordOptions.offer(compiled.types);
    followText();
    if (tabs.current === 'automata' || tabs.current === 'analysis') refreshTab();
  });
}

function showCompiled({ types, stats, warnings, grammar }: Compiled, { label, remark }: Dialect): void {
  const facts = [
    label,
    // The last type is @error.
    remark ??
      (grammar.grok ? counted([grammar.grok.match].flat().length, 'expression') : counted(types.length - 1, 'type')),
    // grok's own states only cut the text into lines.
    stats.minimalStates > 0 && !grammar.grok ? counted(stats.minimalStates, 'state') : 'lazy DFA',
    warnings.length > 0 && counted(warnings.length, 'warning'),
  ];
  const status = isAuto() ? 'auto · the other tabs show its last format, general' : facts.filter(Boolean).join(' · ');
  setStatus(grammarStatus, status, warnings.length > 0 ? 'warning' : 'muted');
  grammarEditor.mark(warnings, 'warning');
  outdated.hidden = true;
}

function showRefusal(message: string): void {
  setStatus(grammarStatus, message, 'error');
  outdated.hidden = compiled === undefined;
}

function followText(): void {
  if (!compiled) return;
  views.tokens.refresh(compiled);
  explanation.refresh(compiled);
  if (tabs.current === 'records') views.records.refresh(compiled);
}

function followCaret(): void {
  views.tokens.followCaret();
  if (compiled) explanation.refresh(compiled);
}

function refreshTab(): void {
  if (tabs.current === 'tokens') views.tokens.followCaret();
  else if (compiled) views[tabs.current].refresh(compiled);
}

function followSettings(): void {
  workspace.saveSettings();
  refreshTab();
}

function followTokenOptions(): void {
  workspace.saveSettings();
  followText();
}

async function openShareLink(): Promise<void> {
  if (!isShareLink(location.hash)) return;
  workspace.open(await readLink(location.hash), 'This came from a share link.');
  // It is a draft now, and a reload must not bring the link's version back over later edits.
  history.replaceState(null, '', location.origin + location.pathname);
}

async function copyShareLink(): Promise<void> {
  const link = await linkTo(currentScene());
  await copy(link, 'Copied a link. It holds the grammar and the whole text, unmasked.');
}

function copyCurl(): Promise<void> {
  const { check, isConverted } = grammarEditor.dialect;
  const call =
    isConverted && !compiled ? check : views[tabs.current].call((isConverted && compiled?.source) || check.grammar);
  const confirmation = `Copied POST /v1/${call.route}.${keys.isNeeded ? ' Set API_KEY to run it.' : ''}`;
  return copy(curlCommand(call, keys.isNeeded), confirmation);
}

function showProblem(error: unknown): void {
  showNotice(messageOf(error), [], 'problem');
}

enlarge.addEventListener('click', () => {
  enlarge.textContent = byId('cards', HTMLElement).classList.toggle('enlarged') ? 'Show editors' : 'Enlarge';
});
byId('copy', HTMLElement).addEventListener('click', copyCurl);
byId('share', HTMLElement).addEventListener('click', () => copyShareLink().catch(showProblem));
addEventListener('hashchange', () => openShareLink().catch(showProblem));
offerFiles('grammar', (content, name) =>
  workspace.open({ ...currentWork(), grammar: asPatternFile(content) }, `The grammar is from ${name}.`),
);
offerFiles('text', (text, name) => workspace.open({ ...currentWork(), text }, `The text is from ${name}.`));

workspace.restore();
openShareLink().catch(showProblem);
