// The named shapes of the answers, from which a generated client takes its types. They only describe: nothing is
// checked or written by them, and a test holds them against real answers.
import Type, { type TSchema } from 'typebox';
import { RELATIONS } from '../../compiler/analysis/compare.js';
import { STAGES } from '../../compiler/analysis/graph.js';
import { listOf, mapOf, oneOf, optionalText } from './schemas.js';

const textOrNull = (description?: string): TSchema => Type.Union([Type.String(), Type.Null()], { description });

/**
 * A member that is there unless the query leaves it out, as `fields=type` does with `text`. It is not required, so that
 * every answer fits. It has a default, so that openapi-typescript's type is `string` and not `string | undefined`.
 */
const usual = (schema: TSchema, otherwise: unknown): TSchema => Type.Optional({ ...schema, default: otherwise });

const PLACE = {
  offset: Type.Integer({ description: 'In bytes of UTF-8, from 0.' }),
  length: Type.Integer({ description: 'In bytes of UTF-8.' }),
  line: Type.Integer({ description: 'From 1.' }),
  column: Type.Integer({ description: 'In code points, from 1.' }),
};

const COUNTS = Type.Optional(mapOf(Type.Integer(), 'Only with format=counts: the tokens of each type that occurs.'));

const TOKENS = {
  Token: Type.Object(
    {
      type: usual(Type.String({ description: 'One of the types of the grammar, or @error.' }), ''),
      text: usual(Type.String(), ''),
      offset: usual(Type.Integer({ description: 'From 0, in bytes of UTF-8 unless `unit` is given.' }), 0),
      length: usual(Type.Integer({ description: 'In the same unit.' }), 0),
      line: usual(PLACE.line, 0),
      column: usual(PLACE.column, 0),
      value: Type.Optional(Type.Unknown({ description: 'If its rule has value or convert.' })),
      groups: Type.Optional(mapOf(Type.String(), 'What the named groups of its rule have matched.')),
      groupSpans: Type.Optional(
        mapOf(Type.Array(Type.Integer()), 'With the option: the offset and the length of each group.'),
      ),
      channel: Type.Optional(Type.String({ description: 'If its rule has one.' })),
    },
    {
      description: 'With the query `fields`, it has only the members that are named there.',
      examples: [{ type: 'INT', text: '12', offset: 0, length: 2, line: 1, column: 1 }],
    },
  ),
  Summary: Type.Object({
    bytes: Type.Integer(),
    tokens: Type.Integer({ description: 'The tokens in the answer.' }),
    errors: Type.Integer({ description: 'The runs of unmatched text, whether or not they are in the answer.' }),
    warnings: listOf('Warning'),
    symbols: Type.Optional(Type.Array(Type.String())),
    documents: Type.Optional(Type.Integer({ description: 'With input=documents: how many there were.' })),
    failed: Type.Optional(Type.Integer({ description: 'Those of them that have an error.' })),
  }),
  Document: Type.Object(
    {
      id: Type.Union([Type.String(), Type.Number()], { description: 'As given, or its position from 0.' }),
      tokens: Type.Optional(listOf('Token')),
      counts: COUNTS,
      summary: Type.Optional(Type.Ref('Summary')),
      error: Type.Optional(Type.Ref('Problem')),
    },
    { description: 'One text of input=documents. With an error it has nothing else.' },
  ),
  Tokenized: Type.Object({
    tokens: usual(listOf('Token', 'Absent with format=counts or input=documents.'), []),
    counts: COUNTS,
    documents: Type.Optional(listOf('Document', 'Only with input=documents.')),
    summary: Type.Ref('Summary'),
  }),
  LateFailure: Type.Object(
    { error: Type.Ref('Problem') },
    { description: 'The last line of an answer that fails after it has begun. The connection is then cut.' },
  ),
  DocumentLine: Type.Union(
    [Type.Ref('Document'), Type.Object({ summary: Type.Ref('Summary') }), Type.Ref('LateFailure')],
    { description: 'A line of format=ndjson with input=documents.' },
  ),
  TokenLine: Type.Union([Type.Ref('Token'), Type.Object({ summary: Type.Ref('Summary') }), Type.Ref('LateFailure')], {
    description: 'A line of format=ndjson. The tokens come first, and the summary last.',
  }),
};

const COUNTED = {
  records: Type.Integer(),
  bytes: Type.Integer(),
  dropped: Type.Optional(Type.Integer({ description: 'The records that do not meet where, if there are any.' })),
  unlisted: Type.Integer({ description: 'The records that are in no count of the answer.' }),
  errors: Type.Integer(),
  firstError: Type.Optional(Type.String()),
  warnings: Type.Integer(),
  firstWarning: Type.Optional(Type.String()),
  truncated: Type.Boolean({ description: 'There were more different ones than the limit.' }),
  notice: Type.Optional(Type.String()),
};

const RECORDS = {
  Lex: Type.Partial(
    Type.Object({
      fields: mapOf(Type.Union([Type.String(), Type.Array(Type.String())]), 'A name that repeats gives an array.'),
      data: mapOf(Type.Unknown(), 'The fields, typed.'),
      event: Type.String(),
      eventId: Type.String(),
      template: Type.String(),
      templateId: Type.String(),
      variables: Type.Array(Type.String()),
      tokens: listOf('Token'),
      symbols: Type.Array(Type.String()),
      warnings: listOf('Warning'),
      error: Type.Object({ code: Type.String(), message: Type.String() }),
      previous: Type.Unknown({ description: "What the record already had under the target's name." }),
      joined: Type.Unknown({ description: 'The other members of the JSON records that are joined to this one.' }),
    }),
    { description: 'What is found in a record. The query `include` chooses the members.' },
  ),
  LogRecord: Type.Object(
    // Beside a bare $ref, the default would be dropped.
    { lex: usual({ allOf: [Type.Ref('Lex')] }, {}) },
    {
      additionalProperties: true,
      description: 'The record as it came, with `lex` or the given `target`. A line of text is its `message`.',
    },
  ),
  LogEvent: Type.Object({
    event: Type.String(),
    count: Type.Integer(),
    before: Type.Optional(Type.Integer({ description: 'With newSince: its count before that time.' })),
    eventIds: Type.Array(Type.String(), { description: "The records' eventIds that were found to be this event." }),
    example: Type.String(),
  }),
  EventSummary: Type.Object({
    events: Type.Integer(),
    untimed: Type.Optional(Type.Integer({ description: 'With newSince: the records that have no time.' })),
    ...COUNTED,
  }),
  EventReport: Type.Object({ events: listOf('LogEvent'), summary: Type.Ref('EventSummary') }),
  LogGroup: Type.Object({
    by: mapOf(
      Type.Unknown(),
      'Its values, null for a missing one. With every, timestamp is the start of its interval.',
    ),
    count: Type.Integer(),
    measured: Type.Optional(
      Type.Integer({ description: 'Only if some of its records lack the number: how many have it.' }),
    ),
    ...Object.fromEntries(
      ['min', 'mean', 'p50', 'p95', 'p99', 'max'].map((name) => [name, Type.Optional(Type.Number())]),
    ),
  }),
  StatsSummary: Type.Object({
    groups: Type.Integer({ description: 'Also those that top has left out.' }),
    absent: Type.Optional(Type.Array(Type.String(), { description: 'The fields that no record has.' })),
    ...COUNTED,
  }),
  StatsReport: Type.Object({ groups: listOf('LogGroup'), summary: Type.Ref('StatsSummary') }),
  Delivered: Type.Object({
    records: Type.Integer(),
    errors: Type.Integer(),
    warnings: Type.Optional(Type.Integer({ description: 'The records with a warning, if there are any.' })),
    dropped: Type.Optional(Type.Integer({ description: 'With a condition: the records that went to no sink.' })),
    refused: Type.Optional(Type.Integer({ description: 'With a sink for refused records: those that it has got.' })),
  }),
  Queued: Type.Object({ batches: Type.Integer(), errors: Type.Integer(), warnings: Type.Optional(listOf('Warning')) }),
};

const INFO = {
  id: Type.String({ description: "A hash of the grammar's canonical form." }),
  name: textOrNull('The stored name that was asked for, or else its own.'),
  version: Type.Optional(Type.Integer({ description: 'Of that stored name.' })),
  types: Type.Array(Type.String(), { description: 'In order of first appearance, then @error.' }),
  stats: Type.Ref('Stats'),
  warnings: listOf('Warning'),
};

const VERSION = {
  version: Type.Optional(Type.Integer()),
  id: Type.Optional(Type.String()),
  time: Type.Optional(Type.String({ format: 'date-time' })),
  error: Type.Optional(Type.String({ description: 'In place of id and time, if the entry is damaged.' })),
};

const GRAMMARS = {
  Versions: Type.Object({ versions: Type.Array(Type.Object(VERSION)) }),
  Stats: Type.Object({
    nfaStates: Type.Integer(),
    dfaStates: Type.Integer({ description: '0 for a lazy DFA.' }),
    minimalStates: Type.Integer({ description: '0 for a lazy DFA.' }),
    byteClasses: Type.Integer(),
    tableBytes: Type.Integer(),
  }),
  GrammarInfo: Type.Object(INFO),
  GrammarDetails: Type.Object({ ...INFO, grammar: Type.Ref('Grammar') }),
  GrammarPage: Type.Object({
    grammars: Type.Array(Type.Object({ id: Type.String(), name: textOrNull(), error: Type.Optional(Type.String()) })),
    next: textOrNull('Pass it as `after` for the next page.'),
    named: Type.Array(Type.String(), { description: 'The built-in and mounted grammars.' }),
    names: Type.Optional(
      Type.Array(Type.Object({ name: Type.String(), ...VERSION }), {
        description: 'The stored names, on the first page.',
      }),
    ),
  }),
};

const RULE_NAME = { type: Type.String(), path: Type.String({ description: 'A JSON pointer into the grammar.' }) };
const IN_MODE = {
  mode: Type.String(),
  before: optionalText('The character that must stand before the example.'),
  after: optionalText('The character that must stand after it.'),
};

const DIAGNOSTICS = {
  RuleName: Type.Object(RULE_NAME),
  Analysis: Type.Object({
    overlaps: Type.Array(Type.Object({ ...IN_MODE, rules: listOf('RuleName'), example: Type.String() }), {
      description: 'Two rules match the example, and the first wins.',
    }),
    uncovered: Type.Array(Type.Object({ ...IN_MODE, example: Type.String() }), {
      description: 'A shortest text that begins with an error.',
    }),
    readsAhead: Type.Array(
      Type.Object({
        ...IN_MODE,
        rule: Type.Ref('RuleName'),
        cause: oneOf(['pattern', 'trailing'], 'Where the loop is.'),
        example: Type.Optional(Type.String()),
        repeat: optionalText('It can follow the example without end, while no token is complete.'),
      }),
    ),
    truncated: Type.Boolean({ description: 'There are more overlaps.' }),
  }),
  Automaton: Type.Object({
    stage: oneOf(STAGES, 'As asked for.'),
    mode: Type.String(),
    states: Type.Array(
      Type.Object({
        id: Type.Integer(),
        start: Type.Boolean(),
        accept: textOrNull('The type of the token that can end here.'),
        conditions: Type.Optional(Type.Array(Type.String())),
        nfaStates: Type.Optional(Type.Array(Type.Integer())),
      }),
    ),
    edges: Type.Array(
      Type.Object({
        from: Type.Integer(),
        to: Type.Integer(),
        label: Type.String(),
        bytes: Type.Array(Type.Array(Type.Integer()), { description: 'Pairs of first and last.' }),
      }),
    ),
  }),
  Attempt: Type.Object({
    ...RULE_NAME,
    matched: Type.Union([Type.Integer(), Type.Null()], { description: 'The bytes of its longest match.' }),
    read: Type.Integer({ description: 'How many bytes it could read.' }),
  }),
  Expectation: Type.Object({
    offset: Type.Integer({ description: 'Where the match got stuck.' }),
    ascii: Type.String({ description: 'The class of ASCII characters that would have done there.' }),
    nonAscii: Type.Boolean({ description: 'Some other character would have done.' }),
    types: Type.Array(Type.String()),
    pattern: optionalText("The part of grok's expression that was to come next."),
  }),
  Repair: Type.Object(
    {
      kind: oneOf(['delete', 'insert', 'replace', 'swap'], 'The sort of edit.'),
      offset: Type.Integer(),
      length: Type.Integer(),
      text: Type.String(),
    },
    { description: 'Put `text` in place of `length` bytes at `offset`, and the error is gone.' },
  ),
  ExplainedToken: Type.Object({
    type: Type.String(),
    text: Type.String(),
    ...PLACE,
    mode: Type.String(),
    rule: textOrNull('The path of the rule that won.'),
    reason: Type.String({ description: 'Such as only, longest, earliest or no-match.' }),
    message: Type.String(),
    attempts: listOf('Attempt'),
    backedUp: Type.Union([Type.Object({ from: Type.Integer(), to: Type.Integer() }), Type.Null()]),
    expected: Type.Optional(Type.Ref('Expectation')),
    repair: Type.Optional(Type.Union([Type.Ref('Repair'), Type.Null()])),
  }),
  Explanation: Type.Object({
    tokens: listOf('ExplainedToken', 'As tokenize gives them, with their reasons.'),
    skipped: listOf('ExplainedToken', 'Those of skip rules.'),
  }),
  Comparison: Type.Object({
    relation: oneOf(RELATIONS, 'Of their sets of whole texts.'),
    onlyLeft: textOrNull(),
    onlyRight: textOrNull(),
    both: textOrNull(),
  }),
};

export const ANSWER_SCHEMAS = Object.entries({ ...TOKENS, ...RECORDS, ...GRAMMARS, ...DIAGNOSTICS }).map(
  ([$id, schema]) => ({ ...schema, $id }),
);
