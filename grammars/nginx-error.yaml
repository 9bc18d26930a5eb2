name: nginx-error
description: The error log of nginx, with the client, server and request that follow a message as named fields.
definitions:
  level: 'debug|info|notice|warn|error|crit|alert|emerg'
  time: '\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(\.\d+)?'
  client: ', (udp )?client: [\w.:%/\[\]-]+(, server: |$)'
  context: '{client}|, context: [\w.*]+(,|$)'
  # nginx does not escape quotes here, so a value ends at the quote before the next key.
  rest: '(, [a-z][a-z/ ]*:.*)?$'
# A field competes with tokens that take the whole line, so its trailing reaches as far.
rules:
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{time})', trailing: ' \[{level}\] .+', next: level, variable: true }
  # What nginx prints as it starts.
  - { type: PROGRAM, pattern: '^nginx:', trailing: ' \[{level}\] .+', next: level }
  - { type: TEXT, pattern: '.+', variable: true, warn: The line is not in the format of nginx's error log. }
  - include: lineEnd
modes:
  level:
    - { type: LEVEL, pattern: '(?<level>{level})' }
    - { type: PUNCT, literal: '[' }
    - { type: PUNCT, literal: ']', next: process }
    - { type: SPACE, literal: ' ', skip: true }
  process:
    - { type: PROCESS, pattern: '(?<pid>\d+)#(?<tid>\d+):', trailing: '.*', variable: true }
    - { type: CONNECTION, pattern: '\*(?<connection>\d+)', trailing: ' .*', next: message, variable: true }
    - include: message
  message:
    - { type: SPACE, pattern: '[ \t]+', skip: true }
    - type: MESSAGE
      pattern: '(?<message>[^ \t\r\n].*?)'
      trailing: '{client}.*{client}.*'
      next: context
      variable: true
      warn: The line names two clients. One may be text that a client has sent.
    - { type: MESSAGE, pattern: '(?<message>[^ \t\r\n].*?)', trailing: '{context}.*', next: context, variable: true }
    - { type: MESSAGE, pattern: '(?<message>[^ \t\r\n].*)', variable: true }
    - include: lineEnd
  context:
    - { type: KEY, pattern: ', (udp )?client: ', next: client }
    - { type: KEY, literal: ', server: ', next: server }
    - { type: KEY, literal: ', request: ', next: request }
    - { type: KEY, literal: ', subrequest: ', next: subrequest }
    - { type: KEY, literal: ', upstream: ', next: upstream }
    - { type: KEY, literal: ', host: ', next: host }
    - { type: KEY, literal: ', referrer: ', next: referrer }
    # Those of other modules, such as login or "bytes from/to client".
    - { type: KEY, pattern: ', (?<key>[a-z][a-z/ ]*): ?', next: value }
    - { type: TEXT, pattern: ',|[^,\r\n]+', variable: true, warn: &cut The line is cut short or has unknown text at its end. }
    - include: lineEnd
  client:
    - { type: CLIENT, pattern: '(?<client>[^,\r\n]+)', next: context, variable: true }
    - include: context
  server:
    - { type: SERVER, pattern: '(?<server>[^,\r\n]+)', next: context, variable: true }
    - include: context
  request:
    - { type: REQUEST, pattern: '"(?<request>.*?)"', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  subrequest:
    - { type: SUBREQUEST, pattern: '"(?<subrequest>.*?)"', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  upstream:
    - { type: UPSTREAM, pattern: '"(?<upstream>.*?)"', trailing: '{rest}', next: context, variable: true }
    - { type: UPSTREAM, pattern: '(?<upstream>[^",\r\n]+)', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  host:
    - { type: HOST, pattern: '"(?<host>.*?)"', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  referrer:
    - { type: REFERRER, pattern: '"(?<referrer>.*?)"', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  value:
    - { type: VALUE, pattern: '"(?<value>.*?)"', trailing: '{rest}', next: context, variable: true }
    - { type: VALUE, pattern: '(?<value>[^",\r\n]+)', trailing: '{rest}', next: context, variable: true }
    - include: unclosed
  unclosed:
    - { type: TEXT, pattern: '.+', variable: true, warn: *cut }
    - include: lineEnd
  lineEnd:
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
fields:
  timestamp: time
  pid: integer
  tid: integer
  connection: integer
  message: { event: true }
  key: { names: value }
tests:
  - text: '2025/04/01 08:00:00 [error] 7#7: *1 no live upstreams, client: 192.0.2.1, server: shop'
    data: { level: error, client: 192.0.2.1 }
