// Key-shaped strings are put together here at run time, so that no scanner takes the repository for a leak.
import { createHash } from 'node:crypto';
import fc from 'fast-check';

const noise = (seed) => createHash('sha512').update(String(seed)).digest('base64');
export const alphanumeric = (length, seed = 0) => noise(seed).replace(/\W/g, '').slice(0, length);

const armour = (edge) => `-----${edge} RSA ${'PRIVATE'} KEY-----`;
export const PEM_LINES = [
  armour('BEGIN'),
  ...[1, 2, 3].map((n) => noise(n).slice(0, 64)),
  noise(4).slice(0, 24),
  armour('END'),
];

export const vendorKeys = (seed = 0) => {
  const body = (length) => alphanumeric(length, seed);
  return [
    ...['AK', 'AS'].map((start) => `${start}IA${body(16).toUpperCase()}`),
    ...['ghp', 'gho', 'ghs', 'npm', 'hf', 'shpat', 'whsec', 'dckr_pat', 'glsa'].map((start) => `${start}_${body(36)}`),
    ['github', 'pat', body(22), body(59)].join('_'),
    ['sk', 'live', body(24)].join('_'),
    ['rk', 'test', body(24)].join('_'),
    ['dop', 'v1', body(64)].join('_'),
    ['glpat', `${body(27)}.01.${body(9)}`].join('-'),
    ['xoxb', '1234567890', '1234567890', body(24)].join('-'),
    ['sk', 'proj', body(48)].join('-'),
    ['sk', 'ant', 'api03', body(60)].join('-'),
    ['GOCSPX', body(28)].join('-'),
    ['SG', body(22), body(43)].join('.'),
    ['hvs', body(24)].join('.'),
    `AI${'za'}${body(35)}`,
  ];
};

export const jwt = (seed = 0) =>
  [{ alg: 'HS256' }, { sub: seed }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .concat(alphanumeric(43, seed))
    .join('.');

const digits = (length, seed) => [...noise(seed).slice(0, length)].map((letter) => letter.charCodeAt(0) % 10).join('');

function card(seed) {
  const body = `4${digits(14, seed)}`;
  const sum = [...body].reduce((total, digit, at) => total + Number(at % 2 === 0 ? '0246813579'[digit] : digit), 0);
  return body + ((10 - (sum % 10)) % 10);
}

function iban(seed) {
  const account = digits(18, seed);
  return `DE${String(98n - (BigInt(`${account}131400`) % 97n)).padStart(2, '0')}${account}`;
}

const inFours = (text) => text.replace(/.{4}(?!$)/g, '$& ');

/** A secret of any type, and the text that must come before it. */
export const plantedSecret = fc.nat().chain((seed) => {
  const word = alphanumeric(10, seed);
  return fc
    .constantFrom(
      ['PASSWORD', 'password=', `${word}!#$*`],
      ['PASSWORD', 'Passwd: ', word],
      ['TOKEN', 'Authorization: Bearer ', `${word}.${word}`],
      ['TOKEN', 'access_token=', word],
      ['JWT', '', jwt(seed)],
      ['API_KEY', '', vendorKeys(seed)[seed % vendorKeys().length]],
      ['PRIVATE_KEY', '', PEM_LINES.join('\n')],
      ['CARD', '', card(seed)],
      ['CARD', '', inFours(card(seed))],
      ['IBAN', '', iban(seed)],
      ['IBAN', '', inFours(iban(seed))],
      ['EMAIL', '', `${word}@example.com`],
      ['IPV4', '', `198.51.${seed % 256}.17`],
      ['IPV6', '', `2001:db8::${(seed % 0xffff).toString(16)}`],
      ['PHONE', '', `+44 20 7946 0${digits(3, seed)}`],
    )
    .map(([type, before, secret]) => ({ type, before, secret }));
});
