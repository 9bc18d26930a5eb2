export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

export const CONVERSIONS = ['integer', 'number', 'unquote', 'symbol'] as const;
export type Conversion = (typeof CONVERSIONS)[number];

export const CHECKS = ['luhn', 'iban'] as const;
export type Check = (typeof CHECKS)[number];

/** The group that is masked, in place of its rule's whole match. */
export const SECRET_GROUP = 'secret';

export interface Rule {
  type: string;
  pattern?: string;
  literal?: string | readonly string[];
  skip?: boolean;
  ignoreCase?: boolean;
  except?: string;
  trailing?: string;
  push?: string;
  pop?: boolean;
  next?: string;
  value?: JsonValue;
  convert?: Conversion;
  variable?: boolean;
  check?: Check;
}

export interface Include {
  include: string;
}

/** A grammar as its author writes it; docs/grammar.md is the reference. */
export interface Grammar {
  name?: string;
  description?: string;
  ignoreCase?: boolean;
  definitions?: Readonly<Record<string, string>>;
  rules: readonly (Rule | Include)[];
  modes?: Readonly<Record<string, readonly (Rule | Include)[]>>;
}

export const MAIN_MODE = 'main';
export const ERROR_TYPE = '@error';

/** Extends a JSON pointer (RFC 6901). */
export function pointer(parent: string, key: string | number): string {
  return `${parent}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function literalsOf({ literal }: Rule): readonly string[] {
  return typeof literal === 'string' ? [literal] : (literal ?? []);
}
