name: sql
description: Standard SQL, with the additions of PostgreSQL, MySQL and SQLite that do not contradict it.
definitions:
  name: '[\p{XID_Start}_][\p{XID_Continue}$]*'
  tag: '[\p{XID_Start}_]\p{XID_Continue}*'
  exponent: '[eE][+-]?\d+'
  argument: '[^\\\r\n]|\\[^\\\r\n]'
  string: "'([^']|'')*'"
rules:
  - { type: SPACE, pattern: '[ \t\r\n\f\v]+', skip: true }
  - { type: COMMENT, pattern: '--.*|/\*([^*]|\*+[^*/])*\*+/' }
  # Words that are often the names of columns, such as date, text and user, are left as identifiers.
  - type: KEYWORD
    ignoreCase: true
    literal:
      [add, all, alter, and, any, as, asc, begin, between, by, cascade, case, cast, check, collate, column, commit,
       constraint, create, cross, current_date, current_time, current_timestamp, database, declare, default, delete,
       desc, distinct, drop, else, end, escape, except, exists, explain, 'false', fetch, for, foreign, from, full,
       function, grant, group, having, if, ilike, in, index, inner, insert, intersect, interval, into, is, join, key,
       lateral, left, like, limit, merge, natural, not, 'null', offset, 'on', or, order, outer, over, partition,
       primary, procedure, recursive, references, returning, revoke, right, rollback, savepoint, schema, select, set,
       some, table, then, to, transaction, trigger, 'true', truncate, union, unique, update, using, values, view,
       when, where, window, with]
  - { type: IDENTIFIER, pattern: '{name}' }
  - { type: QUOTED_IDENTIFIER, pattern: '"([^"\r\n]|"")+"|`([^`\r\n]|``)+`', convert: unquote-doubled }
  # No value with a backslash, which is an escape in MySQL and not in the standard.
  - { type: STRING, pattern: "'([^'\\\\]|'')*'", convert: unquote, variable: true }
  - { type: STRING, pattern: '([NnXxBb]|[Uu]&)?{string}', variable: true }
  - { type: STRING, pattern: '[Ee]''([^''\\]|''''|\\[\s\S])*''|\$\$(\$?[^$])*\$\$', variable: true }
  # A tag opens a string, unless it is the last thing in the text.
  - { type: DOLLAR_TAG, pattern: '\${tag}\$(?![^])' }
  - { type: STRING, pattern: '\$(?<tag>{tag})\$', until: '${tag}$', variable: true }
  - { type: INT, pattern: '\d+', convert: integer, variable: true }
  # No values: 0x1f is a binary string in some dialects, and a double would round a decimal.
  - { type: HEX, pattern: '0[xX][[:xdigit:]]+', variable: true }
  - { type: DECIMAL, pattern: '(\d+\.\d*|\.\d+){exponent}?|\d+{exponent}', variable: true }
  - { type: PARAMETER, pattern: '\?\d*|\$\d+|(:|@@?)[A-Za-z_]\w*', variable: true }
  - type: OPERATOR
    literal:
      ['=', '<>', '!=', '<', '<=', '>', '>=', '<=>', '+', '-', '*', '/', '%', '||', '&&', '&', '|', '^', '~', '~*', '!~',
       '!~*', '!', '<<', '>>', '::', ':=', '=>', '->', '->>', '#', '#>', '#>>', '@', '@>', '<@', '@@']
  - { type: PUNCT, pattern: '[(),;.:\[\]{}]' }
  # psql's commands take the rest of their line, or end at \\. MySQL's \N is a null, and has no arguments.
  - { type: COMMAND, pattern: '\\([A-Za-z_]+[+\d]*x?|[!?])([ \t]{argument}*(\\\\)?)?', except: '\\N[ \t][^]*' }
  - { type: COMMAND, pattern: '\\[.;:\\]' }
