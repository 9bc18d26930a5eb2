// What docs/conditions.md says, on a parsed record and its `lex.data`. A condition is a tree here, and is printed for the product.
import fc from 'fast-check';

const RANKS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];
const SPELLINGS = {
  ...Object.fromEntries(RANKS.map((name) => [name, name])),
  warning: 'warn',
  err: 'error',
  crit: 'fatal',
  notice: 'info',
};
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const isObject = (value) => value?.constructor === Object;

/** A dot may be a step, or a part of a name. */
function dotted(object, path) {
  if (!isObject(object)) return undefined;
  if (Object.hasOwn(object, path)) return object[path];
  const found = [...path.matchAll(/\./g)].map(({ index }) =>
    dotted(object[path.slice(0, index)], path.slice(index + 1)),
  );
  return found.find((value) => value !== undefined);
}

function memberAt(record, steps) {
  return steps.reduce((value, step) => {
    if (typeof step === 'number') return Array.isArray(value) ? value[step] : undefined;
    return step.quoted === undefined ? dotted(value, step) : isObject(value) ? value[step.quoted] : undefined;
  }, record);
}

function severityOf(level) {
  return NUMBER.test(level) ? RANKS[level / 10 - 1] : SPELLINGS[String(level).toLowerCase()];
}

function subjectOf({ own, steps, isMemberOnly }, record, data) {
  if (own === 'severity') return severityOf(record.level) ?? severityOf(data.level);
  if (own === 'timestamp')
    return record.time === undefined ? data.timestamp && Date.parse(data.timestamp) : +new Date(record.time);
  if (own === 'message') return record.message;
  const member = memberAt(record, steps);
  return member !== undefined || isMemberOnly || steps.length > 1 ? member : data[steps[0]];
}

/** Negative, 0 or positive; or NaN where the two cannot be compared. */
function compare(value, literal, own) {
  if (own === 'severity') return RANKS.indexOf(value) - RANKS.indexOf(severityOf(literal));
  if (own === 'timestamp') return value - Date.parse(literal);
  if (value === null || literal === null) return value === literal ? 0 : Number.NaN;
  if (typeof value === 'object') return Number.NaN;
  if (typeof value === 'number' || typeof literal === 'number')
    return NUMBER.test(value) && NUMBER.test(literal) ? Number(value) - Number(literal) : Number.NaN;
  return Buffer.compare(Buffer.from(String(value)), Buffer.from(String(literal)));
}

export function holds(condition, record, data) {
  const { operator, operands, subject, literal } = condition;
  if (operator === 'not') return !holds(operands[0], record, data);
  if (operands) return operands[operator === 'and' ? 'every' : 'some']((operand) => holds(operand, record, data));
  if (operator[0] === '!') return !holds({ ...condition, operator: operator === '!=' ? '==' : '~' }, record, data);
  const value = subjectOf(subject, record, data);
  if (value === undefined || operator === 'exists') return value !== undefined;
  if (operator === '~')
    return value !== null && new RegExp(literal, 'u').test(typeof value === 'string' ? value : JSON.stringify(value));
  if (operator === 'in') return literal.some((one) => compare(value, one, subject.own) === 0);
  const order = compare(value, literal, subject.own);
  return { '==': order === 0, '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 }[operator];
}

const STRENGTHS = { or: 0, and: 1, not: 2 };

/** With no more brackets than it needs. */
export function print({ operator, operands, subject, literal }, around = 0) {
  if (operands) {
    const inner = operands.map((operand) => print(operand, STRENGTHS[operator]));
    const text = operator === 'not' ? `not ${inner}` : inner.join(` ${operator} `);
    return STRENGTHS[operator] < around ? `(${text})` : text;
  }
  const stepText = (step) =>
    typeof step === 'number' ? `[${step}]` : `.${step.quoted === undefined ? step : JSON.stringify(step.quoted)}`;
  const path =
    subject.own ??
    subject.steps
      .map(stepText)
      .join('')
      .slice(subject.isMemberOnly ? 0 : 1);
  if (operator === 'exists') return `exists(${path})`;
  return `${path} ${operator} ${operator.endsWith('~') ? `'${literal}'` : JSON.stringify(literal)}`;
}

export const TIMES = [
  '2025-04-01T08:00:00Z',
  '2025-04-01T10:00:00+02:00',
  '2025-04-01T08:00:00.500Z',
  '2025-04-01T07:59:59.99Z',
];
export const LEVELS = ['INFO', 'warning', 'Err', 'fatal', 'trace', 30, 50];
export const scalars = fc.constantFrom(
  0,
  7,
  -7,
  7.5,
  500,
  1e21,
  1e-7,
  '7',
  '07',
  '7.50',
  '5e2',
  '-0',
  '',
  'a',
  'ab',
  'b a',
  'é"\\',
  '😀',
  '\uffee',
  true,
  'true',
  false,
  null,
);
const ORDERS = ['==', '!=', '<', '<=', '>', '>='];
const PATTERNS = [
  'a',
  '^a',
  'a$',
  '^$',
  '\\ba\\b',
  '\\d+\\.\\d',
  '[^\\d]',
  '^(a|b)+$',
  'é.',
  '^.$',
  'b*?a',
  '\\[7',
  'x?',
];
const PATHS = [
  ['a'],
  ['b'],
  ['n'],
  ['level'],
  ['a.b'],
  ['a.b.a'],
  ['a', 0],
  ['a', 1, 'b'],
  ['a', { quoted: 'b.a' }],
  ['missing'],
];

const testsOf = (subject, literals) =>
  fc.oneof(
    { weight: 4, arbitrary: fc.record({ subject, operator: fc.constantFrom(...ORDERS), literal: literals }) },
    fc.record({ subject, operator: fc.constant('in'), literal: fc.array(literals, { maxLength: 3 }) }),
    fc.record({ subject, operator: fc.constant('exists') }),
  );
const paths = fc.oneof(
  { weight: 9, arbitrary: fc.record({ steps: fc.constantFrom(...PATHS), isMemberOnly: fc.boolean() }) },
  fc.constantFrom({ steps: [{ quoted: 'a.b' }], isMemberOnly: true }, { own: 'message' }),
);
const tests = fc
  .oneof(
    { weight: 4, arbitrary: testsOf(paths, scalars) },
    {
      weight: 2,
      arbitrary: fc.record({
        subject: paths,
        operator: fc.constantFrom('~', '!~'),
        literal: fc.constantFrom(...PATTERNS),
      }),
    },
    testsOf(fc.constant({ own: 'severity' }), fc.constantFrom(...LEVELS)),
    testsOf(fc.constant({ own: 'timestamp' }), fc.constantFrom(...TIMES)),
  )
  .filter(({ operator, literal }) => literal !== null || operator === '==' || operator === '!=');

export const { conditions } = fc.letrec((tie) => ({
  conditions: fc.oneof(
    { maxDepth: 3 },
    tests,
    fc.record({ operator: fc.constant('not'), operands: fc.tuple(tie('conditions')) }),
    fc.record({
      operator: fc.constantFrom('and', 'or'),
      operands: fc.array(tie('conditions'), { minLength: 2, maxLength: 3 }),
    }),
  ),
}));
