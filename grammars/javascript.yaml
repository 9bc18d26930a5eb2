name: javascript
description: ECMAScript 2025, with templates and regular expression literals.
definitions:
  escape: '\\u([[:xdigit:]]{4}|\{[[:xdigit:]]+\})'
  name: '([\p{ID_Start}$_]|{escape})([\p{ID_Continue}$\u200c\u200d]|{escape})*'
  inLine: '[^\r\n\u2028\u2029]'
  digits: '\d+(_\d+)*'
  inString: '\\(\r\n|[^])'
  inRegex: '[^\\/\[\r\n\u2028\u2029]|\\{inLine}|\[([^\]\\\r\n\u2028\u2029]|\\{inLine})*\]'
# A slash divides after a value, and opens a regular expression anywhere else. `main` is where no value has just ended.
rules:
  - { type: COMMENT, pattern: '\A#!{inLine}*' }
  - { type: REGEX, pattern: '/(?!\*){inRegex}+/[\w$]*', variable: true, next: afterValue }
  - include: anywhere
modes:
  afterValue:
    - { type: OPERATOR, literal: ['/', '/='], next: main }
    - { type: NAME, literal: of, next: main }
    - include: anywhere
  # After a point, a keyword is a name.
  member:
    - { type: NAME, pattern: '#?{name}', next: afterValue }
    - include: gaps
    - { include: anywhere, next: main }
  # A statement follows these brackets, as in `if (a) /b/.test(c)`.
  condition:
    - { type: PUNCT, literal: '(', push: main, next: main }
    - { type: KEYWORD, literal: await }
    - include: anywhere
  template:
    - { type: BACKTICK, literal: '`', pop: true }
    - { type: PUNCT, literal: '${', push: main }
    - { type: TEMPLATE, pattern: '([^`\\$]|\\[^]|\$(?!\{))+', variable: true }
  gaps:
    - { type: SPACE, pattern: '[\t\n\v\f\r\ufeff\u2028\u2029\p{Zs}]+', skip: true }
    - { type: COMMENT, pattern: '//{inLine}*|/\*([^*]|\*+[^*/])*\*+/' }
  anywhere:
    - include: gaps
    - { type: KEYWORD, literal: [for, if, while, with], next: condition }
    - { type: KEYWORD, literal: ['false', 'null', super, this, 'true'], next: afterValue }
    - type: KEYWORD
      literal:
        [await, break, case, catch, class, const, continue, debugger, default, delete, do, else, enum, export, extends,
         finally, function, import, in, instanceof, new, return, switch, throw, try, typeof, var, void, yield]
      next: main
    - { type: NAME, pattern: '#?{name}', next: afterValue }
    - type: NUMBER
      pattern: '(0[xX][[:xdigit:]]+(_[[:xdigit:]]+)*|0[oObB]{digits}|{digits})n?|({digits}(\.{digits}?)?|\.{digits})([eE][+-]?{digits})?'
      variable: true
      next: afterValue
    - { type: STRING, pattern: '"([^"\\\r\n]|{inString})*"|''([^''\\\r\n]|{inString})*''', variable: true, next: afterValue }
    - { type: BACKTICK, literal: '`', push: template, next: afterValue }
    - { type: PUNCT, literal: '(', push: main, next: afterValue }
    # After an object or a function a division could follow too, but it would make no sense.
    - { type: PUNCT, literal: '{', push: main, next: main }
    - { type: PUNCT, literal: [')', '}'], pop: true }
    - { type: PUNCT, literal: ']', next: afterValue }
    - { type: PUNCT, pattern: '\.|\?\.(?!\d)', next: member }
    - { type: PUNCT, literal: ['[', ';', ',', '...', '@'], next: main }
    # These leave a value a value.
    - { type: OPERATOR, literal: ['++', '--'] }
    - type: OPERATOR
      pattern: '(\*\*?|[-+%^<>]|&&?|\|\|?|\?\?|<<|>>>?)=?|[=!](==?)?|=>|[~?:]'
      next: main
