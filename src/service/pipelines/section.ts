// One object of the pipelines file. It notes each mistake and goes on with a stand-in, so that one reading finds them all.
import { resolve } from 'node:path';
import { isRecord } from '../../common/is-record.js';
import { didYouMean } from '../../common/suggest.js';

export interface Reading {
  /** Paths count from here. */
  folder: string;
  env: NodeJS.ProcessEnv;
  mistakes: string[];
}

export class Section {
  private readonly given: Record<string, unknown>;
  /** The keys that it may have are those that have been asked for. */
  private readonly asked = new Set<string>();

  constructor(
    private readonly reading: Reading,
    readonly path: string,
    value: unknown,
  ) {
    this.given = isRecord(value) ? value : {};
    if (!isRecord(value)) this.report('', value === undefined ? 'is missing' : 'must be an object');
  }

  get keys(): string[] {
    return Object.keys(this.given);
  }

  report(key: string, fault: string): void {
    this.reading.mistakes.push(`  ${this.pathOf(key) || 'the file'} ${fault}`);
  }

  /** Comes after all keys are read. */
  refuseOtherKeys(): void {
    const known = [...this.asked];
    for (const key of this.keys.filter((name) => !this.asked.has(name)))
      this.report('', `has the unknown key "${key}". ${didYouMean(key, known) ?? `Its keys are ${known.join(', ')}.`}`);
  }

  value(key: string): unknown {
    this.asked.add(key);
    return Object.hasOwn(this.given, key) ? this.given[key] : undefined;
  }

  has(key: string): boolean {
    return this.value(key) !== undefined;
  }

  section(key: string, value = this.value(key)): Section {
    return new Section(this.reading, this.pathOf(key), value);
  }

  /** `${NAME}` is an environment variable. */
  text(key: string, value = this.value(key)): string {
    if (typeof value !== 'string') {
      this.report(key, value === undefined ? 'is missing' : 'must be text');
      return '';
    }
    return value.replace(/\$\{(\w+)\}/g, (_, name: string) => {
      if (!this.reading.env[name]) this.report(key, `needs the environment variable ${name}, which is not set`);
      return this.reading.env[name] ?? '';
    });
  }

  textThat(key: string, fits: (text: string) => boolean, fault: string): string {
    const text = this.text(key);
    if (typeof this.value(key) === 'string' && !fits(text)) this.report(key, fault);
    return text;
  }

  file(key: string): string {
    return resolve(this.reading.folder, this.text(key));
  }

  list(key: string): string[] {
    return [this.value(key)].flat().map((item) => this.text(key, item));
  }

  choice<Choice>(key: string, choices: readonly Choice[], otherwise?: Choice): Choice {
    const found = this.has(key) ? choices.find((choice) => choice === this.value(key)) : otherwise;
    if (found === undefined) this.report(key, `must be one of ${choices.join(', ')}`);
    return found ?? choices[0];
  }

  number(key: string, otherwise: number, fits: (number: number) => boolean, fault: string): number {
    const value = this.has(key) ? this.value(key) : otherwise;
    if (typeof value !== 'number' || !fits(value)) this.report(key, fault);
    return Number(value);
  }

  private pathOf(key: string): string {
    return [this.path, key].filter(Boolean).join('.');
  }
}
