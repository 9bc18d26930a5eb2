name: logfmt
description: Lines of key=value pairs. The fields key and value are lists in the same order, and each pair is a member of data.
definitions:
  key: '[^\x00-\x20=",;][^\x00-\x20="]*'
  simpleKey: '[A-Za-z_@][\w.-]*'
  timeKey: 't|ts|time|@?timestamp|datetime'
  proseKey: 'msg|message|err|error'
  oddKey: '[\[({]{key}|{key}[?,;]{key}'
  valueEnd: '(?![^ \t\r\n,;])'
  inDouble: '([^"\\\r\n]|\\.)*'
  inSingle: '([^\x27\\\r\n]|\\.)*'
  # Only JSON's escapes give a token a value: in Go's \xNN the number is a byte, not a character.
  escape: '\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4}'
  # JSON and the like. Brackets are not counted, but the next key's = ends the search for the last.
  nested: '[\[{]([^"=\r\n]|"{inDouble}")*[\]}]|\{[^"{}\r\n]*\}'
  bare: '[^ \t\r\n"\x27][^ \t\r\n]*|(map)?{nested}{valueEnd}'
  twoWords: '\w[^ \t\r\n"\x27]*? +\w+(?![^ \r\n])'
  nextPair: '[,;] +?{simpleKey}='
  # A comma without a space parts pairs only if no space does, for a value may be text/plain;charset=utf-8.
  tightPairs: '[,;]({simpleKey}(=["\x27][^"\x27\r\n]*|=)([^ \r\n]|=["\x27][^"\x27\r\n]*)*?)?$'
  time: '\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d([.,]\d+)?(Z| ?[+-]\d\d(:?\d\d)?)?( [A-Z]{3,5})?'
  bareTime: '\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d([.,]\d+)?(Z|[+-]\d\d(:?\d\d)?)?'

  # Addresses. That of IPv6 is rougher than in log.yaml, which keeps the tables small.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  hex: '[0-9A-Fa-f]'
  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  groups: '{hex}+(:{hex}+)*'
  ipv6: '({hex}+:){7}{hex}+|{groups}::|({groups}::{hex}+|::(\d{hex}*|[Ff]{4}))(:{hex}+)*(\.\d+\.\d+\.\d+)?'
# At the start of a line, and after a comma or a semicolon.
rules:
  - { type: PRIORITY, pattern: '^<(?<syslog_priority>\d{1,3})>' }
  - { type: KEY, pattern: '(?<key>{timeKey})(?==)', next: timeEquals }
  - { type: KEY, pattern: '(?<key>{proseKey})(?==)', next: listProseEquals }
  - type: KEY
    pattern: '(?<key>{oddKey})(?==)'
    next: equals
    warn: A key has a bracket, a comma or the like. A value may lack its quotes, or the line is not logfmt.
  - { type: KEY, pattern: '(?<key>{key})(?==)', except: '<\d+>.*', next: listEquals }
  - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
  - { type: SPACE, pattern: '[ \t]+', skip: true }
  - { type: TEXT, pattern: '(?<= );', trailing: ' [A-Z]+=[^ "\x27]', next: sudoKey }
  - { type: TEXT, literal: [',', ';'], next: main }
  - type: IPV4
    pattern: '{ipv4}'
    variable: true
    next: main
    warn: &outside Some text is not part of a key=value pair, and is not in the fields. The line may be in another format.
  - { type: IPV6, pattern: '{ipv6}(?![A-Za-z0-9])', variable: true, next: main, warn: *outside }
  - type: EMAIL
    pattern: '{wordPart}({wordPart}|[.%+-]|''{letter})*@({wordPart}|-)+(\.({wordPart}|-)+)*\.{letter}{2,}'
    variable: true
    next: main
    warn: *outside
  - { type: TEXT, pattern: '{wordPart}+([.-]{wordPart}+)*|[^\x00-\x7f]+|[^\w \t\r\n]', next: main, warn: *outside }
modes:
  afterPair:
    - { type: KEY, pattern: '(?<key>{key})(?==)', except: '{timeKey}|{proseKey}|{oddKey}', next: equals }
    - { type: KEY, pattern: '(?<key>{proseKey})(?==)', next: proseEquals }
    # One word alone is a key without a value.
    - { type: TEXT, pattern: '(?<bare_key>[a-z_]\w*([.-]\w+)*)(?<bare_value>)', trailing: '[ \t]+{simpleKey}=|[ \t]*$' }
    - include: main

  # As sudo writes them: between such semicolons, a value may have spaces.
  sudoKey:
    - { type: SPACE, literal: ' ', skip: true }
    - { type: KEY, pattern: '(?<key>[A-Z]+)' }
    - { type: EQUALS, literal: '=', next: sudoValue }
  sudoValue:
    - { type: VALUE, pattern: '(?<value>[^ \r\n]+( +[^ ;\r\n][^ \r\n]*)*)', next: afterPair, variable: true }
    - include: afterPair

  equals:
    - { type: EQUALS, pattern: '=(?=[^ \t\r\n])', next: value }
    - include: noValue
  listEquals:
    - { type: EQUALS, pattern: '=(?=[^ \t\r\n])', next: listValue }
    - { type: EQUALS, pattern: '=(?<value>)', trailing: '{tightPairs}', next: afterPair }
    - include: noValue
  timeEquals:
    - { type: EQUALS, literal: '=', trailing: '"{time}"|(\x27{time}\x27|{bareTime}){valueEnd}', next: timeValue }
    - include: listEquals
  # In msg=disk full, the second word is no key.
  proseEquals:
    - { type: EQUALS, literal: '=', trailing: '{twoWords}', next: value, warn: &words A message of several words has no quotes. Only its first word is read. }
    - include: equals
  listProseEquals:
    - { type: EQUALS, literal: '=', trailing: '{twoWords}', next: value, warn: *words }
    - include: listEquals
  # An empty value makes no token, but keeps its place in the list.
  noValue:
    - { type: EQUALS, pattern: '=(?<value>)(?![^ \t\r\n])', next: afterPair }
    - { type: EQUALS, pattern: '=(?<value>)', trailing: '{nextPair}', next: afterPair }

  value:
    - { type: STRING, pattern: '"(?<value>([^"\\\r\n]|{escape})*)"', convert: unquote, next: afterPair, variable: true }
    - { type: STRING, pattern: '"(?<value>{inDouble})"', next: afterPair, variable: true }
    # For a record of several lines. It is known by its last line, which has no end; so in a file, a cut line takes no other.
    - type: STRING
      pattern: '"(?<value>{inDouble}(\r?\n{inDouble}){1,20})(?<!=)"{valueEnd}'
      trailing: '.*?((\r?\n)+.+?){0,2}\z'
      next: afterPair
      variable: true
    - type: STRING
      pattern: '\x27(?<value>([^\x27\\\r\n]|\\\x27|{escape})*)\x27{valueEnd}'
      convert: unquote
      next: afterPair
      variable: true
    - { type: STRING, pattern: '\x27(?<value>{inSingle})\x27{valueEnd}', next: afterPair, variable: true }
    - { type: VALUE, pattern: '(?<value>{bare})', next: afterPair, variable: true }
    - { type: VALUE, pattern: '(?<value>{bare})', trailing: '{nextPair}', next: afterPair, variable: true }
    - type: VALUE
      pattern: '(?<value>["\x27][^ \t\r\n]*)'
      except: '("{inDouble}"|\x27{inSingle}\x27)[,;].*'
      next: afterPair
      variable: true
      warn: A value has a quote that is not closed at its end.
  listValue:
    - { type: VALUE, pattern: '(?<value>[^ \t\r\n"\x27=\[{][^ \t\r\n=]*)', trailing: '{tightPairs}', next: afterPair, variable: true }
    - include: value
  timeValue:
    - { type: STRING, pattern: '["\x27](?<value>(?<timestamp>[^"\x27\r\n]+))["\x27]', convert: unquote, next: afterPair, variable: true }
    - { type: VALUE, pattern: '(?<value>(?<timestamp>{bareTime}))', next: afterPair, variable: true }
fields:
  syslog_priority: integer
  timestamp: time
  key: { names: value }
  value: { escapes: quoted }
  bare_key: { names: bare_value }
  msg: { event: true }
  message: { event: true }
tests:
  - text: 'ts=2025-04-01T08:00:00Z level=warn msg="cart is stale" cart=7'
    data: { timestamp: '2025-04-01T08:00:00Z', level: warn, cart: '7' }
