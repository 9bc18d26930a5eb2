import { isRecord } from '../src/common/is-record.js';

/** What the two editors hold. */
export interface Work {
  grammar: string;
  text: string;
}

export type Part = keyof Work;
export const PARTS: Part[] = ['grammar', 'text'];

/** How the results are shown: the tab, and the options of every tab. */
export type Settings = Record<string, string>;

/** What a draft or a link holds. */
export interface Scene extends Work {
  settings: Settings;
}

export function isMasking({ mask, maskKeys }: Settings): boolean {
  return Boolean(mask || maskKeys);
}

/** Those of `next` that differ. */
export function changesOf(last: Settings, next: Settings): Settings {
  return Object.fromEntries(Object.entries(next).filter(([name, value]) => value !== last[name]));
}

export function isSameWork(a: Work, b: Work): boolean {
  return a.grammar === b.grammar && a.text === b.text;
}

/** For what comes from a link or from storage, and so may be anything. */
export function sceneFrom(data: unknown, otherSettings?: unknown): Scene | undefined {
  if (!isRecord(data) || typeof data.grammar !== 'string' || typeof data.text !== 'string') return undefined;
  return { grammar: data.grammar, text: data.text, settings: settingsFrom(data.settings ?? otherSettings) };
}

export function settingsFrom(data: unknown): Settings {
  const entries = Object.entries(isRecord(data) ? data : {});
  return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}
