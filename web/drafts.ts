import { forget, recall, remember, rememberedKeys } from './storage.js';
import { type Scene, sceneFrom } from './work.js';

/** Earlier releases kept one set of settings for all drafts. It is only read, so their masks stay on. */
export const COMMON_SETTINGS = 'settings';
const keyOf = (id: number): string => `draft.${id}`;

/** The user's own work, by number. Each draft has a key to itself, so that two tabs can save at once. */
export class Drafts {
  /** Those that the browser would not store. They last as long as the page. */
  private readonly unstored = new Map<number, Scene>();

  get areAllStored(): boolean {
    return this.unstored.size === 0;
  }

  /** The newest first. */
  ids(): number[] {
    const stored = rememberedKeys().flatMap((key) => /^draft\.(\d+)$/.exec(key)?.[1] ?? []);
    return [...new Set([...stored.map(Number), ...this.unstored.keys()])].sort((a, b) => b - a);
  }

  freeId(): number {
    return (this.ids()[0] ?? 0) + 1;
  }

  get(id: number): Scene | undefined {
    return this.unstored.get(id) ?? sceneFrom(recall(keyOf(id)), recall(COMMON_SETTINGS));
  }

  set(id: number, scene: Scene): void {
    if (remember(keyOf(id), scene)) this.unstored.delete(id);
    else this.unstored.set(id, scene);
  }

  delete(id: number): void {
    this.unstored.delete(id);
    forget(keyOf(id));
  }
}
