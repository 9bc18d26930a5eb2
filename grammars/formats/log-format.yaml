name: log-format
description: The start for a log format of your own. Extend it with a rule for the header, whose `next` is message or extra.
definitions:
  bare: '[^ \t\r\n]+'
  inBrackets: '[^\]\r\n]*'
  inQuotes: '([^"\\\r\n]|\\.)*'
  date: '\d{4}-\d\d-\d\d'
  clock: '\d\d:\d\d:\d\d([.,]\d+)?'
  offset: 'Z|[+-]\d\d(:?\d\d)?'
  time: '{date}[T ]{clock}{offset}?'
  month: '[A-Z][a-z][a-z]'
  level: 'TRACE|DEBUG|INFO|WARN(ING)?|ERROR|FATAL|CRITICAL'
  address: '[\dA-Fa-f.:]+'
rules:
  - { type: TEXT, pattern: '.', variable: true, next: extra, warn: The line is not in this format. }
  - { type: NEWLINE, pattern: '\r\n|\n|\r' }
modes:
  message:
    - { type: MESSAGE, pattern: '(?<message>.+)', variable: true }
    - { type: NEWLINE, pattern: '(?<message>)(\r\n|\n|\r)', next: main }
  # The rest of a line that has no message.
  extra:
    - { type: TEXT, pattern: '.+', variable: true }
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
fields:
  message: { event: true, rest: true }
