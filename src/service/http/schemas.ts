// The shapes that several routes share. They validate query strings, and they are the source of openapi/.
import Type, { type TObject, type TProperties, type TSchema, type TString, type TUnsafe } from 'typebox';
import {
  CHECKS,
  CONVERSIONS,
  DFA_BUILDS,
  ESCAPE_STYLES,
  FIELD_TYPES,
  SEMANTICS,
  TIME_FORMATS,
} from '../../compiler/grammar/grammar.js';
import { PROBLEM_TYPE } from './problems.js';

export function oneOf<const Values extends readonly string[]>(
  values: Values,
  description: string,
): TUnsafe<Values[number]> {
  return Type.Unsafe<Values[number]>({ type: 'string', enum: values, description });
}

/** A list with commas. The parameter may also be repeated. */
export function nameList(description: string): TUnsafe<string[]> {
  return Type.Unsafe<string[]>({ type: 'array', items: { type: 'string' }, description });
}

/** Every parameter is optional, and an unknown one is an error. */
export function query<Properties extends TProperties>(
  properties: Properties,
): ReturnType<typeof Type.Partial<TObject<Properties>>> {
  return Type.Partial(Type.Object(properties), { additionalProperties: false });
}

export function listOf(schemaName: string, description?: string): TSchema {
  return Type.Array(Type.Ref(schemaName), { description });
}

export function mapOf(values: TSchema, description?: string): TSchema {
  return Type.Object({}, { additionalProperties: values, description });
}

export function content(description: string, schemas: Record<string, TSchema>): object {
  return {
    description,
    content: Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }])),
  };
}

export function json(description: string, schema: TSchema): object {
  return content(description, { 'application/json': schema });
}

export const EXAMPLE_GRAMMAR = {
  name: 'sums',
  rules: [
    { type: 'INT', pattern: '[0-9]+' },
    { type: 'OPERATOR', literal: ['+', '-'] },
    { type: 'SPACE', pattern: '\\s+', skip: true },
  ],
};

export const EXAMPLE_YAML = `name: sums
rules:
  - { type: INT, pattern: '[0-9]+' }
  - { type: OPERATOR, literal: ['+', '-'] }
  - { type: SPACE, pattern: '\\s+', skip: true }
`;

export const optionalText = (description: string): TSchema => Type.Optional(Type.String({ description }));
const optionalFlag = (description: string): TSchema => Type.Optional(Type.Boolean({ description }));

const Rule = Type.Object(
  {
    type: optionalText('The type of its tokens. Needed unless this is an include.'),
    pattern: optionalText('A regular expression.'),
    literal: Type.Optional(
      Type.Union([Type.String(), Type.Array(Type.String())], { description: 'One exact text, or a list.' }),
    ),
    skip: optionalFlag('Match, but emit nothing.'),
    more: optionalFlag('The match is the start of the next token.'),
    channel: optionalText('Its tokens have this channel, by which a scan can pick them.'),
    ignoreCase: optionalFlag('Unicode simple case folding.'),
    except: optionalText('A pattern for texts that the rule does not match.'),
    trailing: optionalText('A pattern that must follow and is not consumed.'),
    until: optionalText('The token runs on through this text, in which {name} is what that group has matched.'),
    semantics: Type.Optional(oneOf(SEMANTICS, 'Lazy quantifiers and \\z act as they do in ANTLR.')),
    push: Type.Optional(
      Type.Union([Type.String(), Type.Array(Type.String())], { description: 'Enter this mode, or each of a list.' }),
    ),
    pop: Type.Optional(
      Type.Union([Type.Boolean(), Type.Integer({ minimum: 1 })], {
        description: 'Return to the previous mode, or so many modes back.',
      }),
    ),
    next: optionalText('Replace the current mode. It comes after pop and before push.'),
    value: Type.Optional(Type.Unknown({ description: 'A constant for the token.' })),
    convert: Type.Optional(oneOf(CONVERSIONS, "Sets the token's value from its text.")),
    variable: optionalFlag("A placeholder in a record's template."),
    check: Type.Optional(oneOf(CHECKS, 'A match is masked only if its check digits are right.')),
    warn: optionalText('A token of this rule adds this message to the warnings.'),
    include: optionalText("In place of a rule: this mode's rules."),
  },
  { $id: 'Rule' },
);

const FieldType = oneOf(FIELD_TYPES, 'By default string.');
const Field = Type.Object({
  type: Type.Optional(FieldType),
  format: Type.Optional(
    oneOf(TIME_FORMATS, 'For a time whose text alone does not say how to read it; or the unit of a duration.'),
  ),
  list: optionalFlag('Always an array, of every occurrence.'),
  escapes: Type.Optional(oneOf(ESCAPE_STYLES, 'The escapes to undo.')),
  names: optionalText('This group is a key, and names the value of that group.'),
  event: optionalFlag("The record's event is that of this field's text."),
  as: optionalText('Its name in data.'),
  timezone: optionalText('For a time that names no zone, in place of the option.'),
  default: optionalText('For a member that a JSON record lacks, or a group that is empty.'),
  constant: optionalFlag('It is a part of the template, though its token is variable.'),
  rest: optionalFlag('It runs on to the end of the record, through any further lines.'),
  wraps: optionalFlag('In a list, its text is tried with the other grammars.'),
  header: optionalFlag('Its words name the columns of the records that follow.'),
});

const GrammarTest = Type.Object({
  text: Type.String(),
  tokens: Type.Optional(Type.Array(Type.Array(Type.String()), { description: 'Each is a type and a text.' })),
  data: Type.Optional(mapOf(Type.Unknown(), 'Members that data must have; with null, must not.')),
});

const Grammar = Type.Object(
  {
    name: optionalText('A label; it does not change the ID.'),
    description: optionalText('It does not change the ID.'),
    extends: optionalText("A built-in's name. Its definitions, modes and rules are copied in after these."),
    without: Type.Optional(Type.Array(Type.String(), { description: 'Inherited types to leave out.' })),
    ignoreCase: optionalFlag('The default for all rules.'),
    definitions: Type.Optional(
      Type.Object({}, { additionalProperties: Type.String(), description: 'Patterns to use as {name}.' }),
    ),
    rules: Type.Optional(
      listOf('Rule', 'The mode main. The longest match wins, then the earliest rule. Needed unless there is extends.'),
    ),
    modes: Type.Optional(Type.Object({}, { additionalProperties: Type.Array(Type.Ref('Rule')) })),
    indentation: Type.Optional(
      Type.Object(
        {
          indent: Type.String(),
          dedent: Type.String(),
          newline: Type.String({ description: 'The type whose tokens end a line.' }),
          blank: optionalText('In place of newline after a line without code, where that is otherwise skipped.'),
          comments: Type.Optional(Type.Array(Type.String(), { description: 'Types that are no code.' })),
          tabWidth: Type.Optional(Type.Integer({ description: 'By default 8.' })),
        },
        { description: 'Gives tokens of length 0 for indents and dedents.' },
      ),
    ),
    when: optionalText('In place of rules: the condition that a JSON record of this format meets.'),
    tests: Type.Optional(Type.Array(GrammarTest, { description: 'They must pass, and do not change the ID.' })),
    dfa: Type.Optional(oneOf(DFA_BUILDS, 'lazy builds states as the text calls for them, in a cache of bounded size.')),
    grok: Type.Optional(
      Type.Object(
        {
          match: Type.Array(Type.String()),
          patterns: Type.Optional(Type.Object({}, { additionalProperties: Type.String() })),
        },
        { description: 'What ?from=grok stores, in place of rules.' },
      ),
    ),
    fields: Type.Optional(
      Type.Object(
        {},
        {
          additionalProperties: Type.Union([FieldType, Field]),
          description: "The types of the groups in a record's data.",
        },
      ),
    ),
  },
  { $id: 'Grammar' },
);

const Grok = Type.Object(
  {
    match: Type.Union([Type.String(), Type.Array(Type.String())], { description: 'Expressions, tried in order.' }),
    patterns: Type.Optional(
      Type.Union([Type.String(), mapOf(Type.String())], { description: 'The text of pattern files, or a map.' }),
    ),
    name: Grammar.properties.name,
    description: Grammar.properties.description,
    fields: Grammar.properties.fields,
  },
  { $id: 'Grok' },
);

/** What a body may hold as an object. */
export const GRAMMAR_FORMS = [Type.Ref('Grammar'), Type.Ref('Grok')];

const Warning = Type.Object(
  {
    code: Type.String(),
    message: Type.String(),
    path: Type.String({ description: 'A JSON pointer into the grammar; empty for a warning about a text.' }),
    example: Type.Optional(Type.String()),
    before: optionalText('The character that must stand before the example.'),
    after: optionalText('The character that must stand after it.'),
    hiddenBy: Type.Optional(Type.Array(Type.String(), { description: 'The paths of the rules that win instead.' })),
    line: Type.Optional(Type.Integer({ description: "In a lex file, or in the text of grok's patterns." })),
    offset: Type.Optional(Type.Integer({ description: 'The first place in the text.' })),
    count: Type.Optional(Type.Integer()),
    field: optionalText("The field that is left out of a record's data."),
  },
  { $id: 'Warning' },
);

const Problem = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    code: Type.String({ description: 'Stable: programs may depend on it.' }),
    detail: Type.String(),
    problems: Type.Optional(
      Type.Array(
        Type.Object({
          code: Type.String(),
          message: Type.String(),
          path: Type.String({ description: 'A JSON pointer, such as /rules/2/pattern.' }),
          line: Type.Optional(Type.Integer()),
          column: Type.Optional(Type.Integer()),
          hint: Type.Optional(Type.String()),
        }),
        { description: 'Every mistake in a grammar.' },
      ),
    ),
    offset: Type.Optional(Type.Integer()),
    line: Type.Optional(Type.Integer()),
    column: Type.Optional(Type.Integer()),
    limit: optionalText('The name of the limit that was reached.'),
    maximum: Type.Optional(Type.Integer()),
  },
  { $id: 'Problem' },
);

export const SHARED_SCHEMAS = [Rule, Grammar, Grok, Warning, Problem];

export const PROBLEMS = { default: content('What went wrong (RFC 9457).', { [PROBLEM_TYPE]: Type.Ref('Problem') }) };

export const grammarParams = (example: string): TObject<{ grammar: TString }> =>
  Type.Object({
    grammar: Type.String({
      description: 'An ID; the name of a built-in or mounted grammar; or a stored name, perhaps with @ and a version.',
      examples: [example],
    }),
  });

export const GrammarParams = grammarParams('log');

export const ListParams = Type.Object({
  grammar: Type.String({
    description: 'An ID or a name; auto, for all built-in log formats; or several with commas.',
    examples: ['auto'],
  }),
});

const GrammarOrReference = Type.Union([Type.String(), ...GRAMMAR_FORMS], {
  description: 'An ID or a name; or a grammar itself, as an object or as YAML text.',
});

/** The body of a route that takes any grammar and stores nothing; with an example, it has a text too. */
export function inlineBody(text?: string): object {
  const members = { grammar: GrammarOrReference, ...(text !== undefined && { text: Type.String() }) };
  return json(
    'JSON, whatever the Content-Type.',
    Type.Object(members, { examples: [{ grammar: EXAMPLE_GRAMMAR, text }] }),
  );
}

export const Encoding = Type.String({
  description: "The body's encoding, if it is not UTF-8 and has no byte-order mark.",
});
