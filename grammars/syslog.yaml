name: syslog
description: Syslog lines of RFC 5424 and RFC 3164, those of network devices and those in a daemon's files, with named fields.
definitions:
  bare: '[^ \t\r\n]+'
  clock: '\d\d:\d\d:\d\d(\.\d+)?'
  offset: '[+-]\d\d:?\d\d'
  isoDate: '\d{4}-\d\d-\d\d'
  isoTime: '{isoDate}T{clock}(Z|{offset})'
  bsdTime: '[A-Z][a-z][a-z] [ \d]?\d( \d{4})? {clock}'
  year: '[12]\d\d\d'
  # A host or a tag may be in capitals too, so only well-known names count.
  localZone: 'MSK|([BIJK]S|[CEW]ES?|(A[CEKW]|[ECMP])[SD])T'
  zone: 'UTC|GMT|{localZone}'
  weekday: '[MTWFS][a-z][a-z]'
  longBsdTime: '{bsdTime} ({year}|{offset})'
  otherTime: '({weekday} )?{isoDate}[T ]\d\d:\d\d:[\d.,]+(Z|[+-][\d:]*\d| {offset})?|({weekday}|\d{4}) [A-Z][a-z][a-z] +\d+ \d\d:\d\d:[\d.]+( {year})?'
  # Roughly a time that ends in a colon, as Cisco writes it.
  deviceTime: '[*.]?[\d ]*[A-Z][a-z]+ [\d ]+:\d+:\d[\w. ]*?:( .*)?$'
  priority: '1[0-8]\d|19[01]|0?\d\d?'
  level: 'TRACE|DEBUG|INFO?|NOTICE|WA?RN(ING)?|ERR(OR)?|FATAL|DBG|[Ii]nfo|[Dd]ebug|[Ww]arn|[Ee]rror'
  tag: '[^ \t\r\n\[\]:]+'
  facility: 'kern|user|daemon|auth(priv)?|syslog|cron|local\d'
  severity: 'emerg|alert|crit|err|warn(ing)?|notice|info|debug'
  # Printable ASCII but for ", = and ].
  dataName: '[!#-<>-\\^-~]+'
  dataValue: '([^"\\\r\n]|\\.)*'
  element: '{dataName}( {dataName}="{dataValue}")*\]'

  # Addresses. That of IPv6 is rougher than in log.yaml, which keeps the tables small.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  hex: '[0-9A-Fa-f]'
  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  groups: '{hex}+(:{hex}+)*'
  ipv6: '({hex}+:){7}{hex}+|{groups}::|({groups}::{hex}+|::(\d{hex}*|[Ff]{4}))(:{hex}+)*(\.\d+\.\d+\.\d+)?'
# There is a mode for each field. A dash stands for a missing value and gives no field.
# The rules for rare forms are lazy, so that the tables hold no short cut for them and stay small.
rules:
  - { type: PUNCT, pattern: '^<', trailing: '{priority}>', next: priority }
  # The octet count of RFC 6587.
  - { type: LENGTH, pattern: '^\d+?', trailing: ' <{priority}>', convert: integer, next: priority, variable: true }
  - type: LENGTH
    pattern: '^\d+?'
    trailing: ' <{priority}>.*\d <\d+>'
    convert: integer
    next: priority
    variable: true
    warn: The line holds several octet-counted frames, and all but the first are in its message. Put each on a line.
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{bsdTime}|{isoTime})', trailing: ':?( |$)', next: bsdHost, variable: true }
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{longBsdTime})', trailing: ':?( |$)', next: bsdHost, variable: true }
  # Plain words, where a host and a tag should be. Only syslogd's own note has no tag.
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{isoTime})', trailing: ' [A-Za-z]+? last message', next: bsdHost, variable: true }
  - type: TIMESTAMP
    pattern: '^(?<timestamp>{isoTime})'
    trailing: ' [A-Za-z][a-z]+?( [a-z]+?( |$)|$)'
    next: bsdHost
    variable: true
    warn: No tag follows the word that is taken for the host, so the line may not be syslog.
  # Many other logs start with such a time, so a host and a tag must follow. "cache miss: 7" has only words.
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{isoDate} {clock})', trailing: ' [a-z]*?(host [a-z]+| kernel): ', next: bsdHost, variable: true }
  - type: TIMESTAMP
    pattern: '^(?<timestamp>{isoDate} {clock})'
    trailing: ' [A-Za-z]+? [a-z]+: '
    next: bsdHost
    variable: true
    warn: Plain words stand where a host and a tag should be, so the line may not be syslog.
  - type: TIMESTAMP
    pattern: '^(?<timestamp>{otherTime})'
    trailing: '( [A-Z]+)? [\w.:-]+? ([a-z\d]+\.[a-z]+ )?{tag}(\[{tag}\])?:( |$)|: %'
    next: bsdHost
    variable: true
  - { type: SEQUENCE, pattern: '^(?<sequence>\d+)', trailing: ': (([\w.-]+: )*{deviceTime}|%[A-Z])', next: header, variable: true }
  - { type: PUNCT, pattern: '^[*.]', trailing: '[A-Z][a-z][a-z] +?\d[\d ]+:\d\d:', next: header }
  # Lines in another format.
  - include: separators
  - { type: IPV4, pattern: '{ipv4}', variable: true, warn: &foreign The line is not in a syslog format. }
  - { type: IPV6, pattern: '{ipv6}(?![A-Za-z0-9])', variable: true, warn: *foreign }
  - type: EMAIL
    pattern: '{wordPart}({wordPart}|[.%+-]|''{letter})*@({wordPart}|-)+(\.({wordPart}|-)+)*\.{letter}{2,}'
    variable: true
    warn: *foreign
  - { type: TEXT, pattern: '{wordPart}+([.-]{wordPart}+)*|[^\x00-\x7f]+|[^\w \t\r\n]', warn: *foreign }
modes:
  priority:
    - { type: PRIORITY, pattern: '(?<priority>\d+)', convert: integer }
    - { type: PUNCT, literal: '<' }
    - { type: PUNCT, pattern: '>$', next: header, warn: &cut The line is cut short. }
    - { type: PUNCT, literal: '>', next: header }
    - { type: SPACE, literal: ' ', skip: true }
  # A field competes with MESSAGE, which takes the whole line, so its trailing reaches as far.
  header:
    - type: VERSION
      pattern: '(?<version>[1-9]\d{0,2})'
      trailing: ' (-|{isoDate}T[\d:.,Z+-]+) {bare} {bare} {bare} {bare}.*'
      convert: integer
      next: time
    - { type: TIMESTAMP, pattern: '(?<timestamp>{longBsdTime})', trailing: ':?( .*?)?$', next: bsdHost, variable: true }
    - { type: TIMESTAMP, pattern: '(?<timestamp>{bsdTime}|{isoTime})', trailing: ':?( .*)?$', next: bsdHost, variable: true }
    - { type: TIMESTAMP, pattern: '(?<timestamp>{otherTime})', trailing: ':?( .*?)?$', next: bsdHost, variable: true }
    # What a network device puts before the time, in any order.
    - { type: SEQUENCE, pattern: '(?<sequence>\d+)', trailing: ': .*?$', variable: true }
    - { type: HOSTNAME, pattern: '(?<host>\w[\w.-]*)', trailing: ': (\d+: )?{deviceTime}', variable: true }
    - { type: NODE, pattern: '((?<host>[\w.-]+) )?(?<node>\w+/[\w/]*CPU\d)', trailing: ':.*?$', variable: true }
    - { type: PUNCT, pattern: '[:*.]', trailing: '[A-Z][a-z][a-z] +?\d.*|\d{4}[ -].*' }
    - { type: PUNCT, literal: ':', trailing: ' .*?$' }
    - type: MESSAGE
      pattern: '(?<message>(\d (- |\d{5})|[\d ]+[-/]\d+[-/]\d|[A-Za-z]{3} +\d[\d ,]*:\d).*)'
      variable: true
      warn: The header is cut short or in an unknown form, and is left in the message.
    - include: message

  # RFC 5424
  time:
    - { type: TIMESTAMP, pattern: '-|(?<timestamp>\d{bare})', next: host, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  host:
    - { type: HOSTNAME, pattern: '-|(?<host>{bare})', next: app, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  app:
    - { type: APP, pattern: '-|(?<app>{bare})', next: pid }
    - { type: SPACE, literal: ' ', skip: true }
  pid:
    - { type: PID, pattern: '-|(?<pid>{bare})', next: msgid, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  msgid:
    - { type: MSGID, pattern: '-|(?<msgid>{bare})', next: data }
    - { type: SPACE, literal: ' ', skip: true }
  data:
    - { type: NIL, literal: '-', trailing: '( .*)?$', next: message }
    - { type: PUNCT, literal: '[', trailing: '{element}.*', next: elementId }
    - type: MESSAGE
      pattern: '(?<message>\[{dataName} {dataName}=.*)'
      variable: true
      warn: The structured data is broken, and is left in the message.
    - include: message
  elementId:
    - { type: SD_ID, pattern: '(?<sd_id>{dataName})', next: element }
  element:
    - { type: SD_NAME, pattern: '(?<sd_name>{dataName})' }
    # Only \", \\ and \] are escapes. Any other backslash stays, which unquote would not do.
    - { type: SD_VALUE, pattern: '"(?<sd_value>([^"\\\r\n]|\\["\\\]])*)"', convert: unquote, variable: true }
    - { type: SD_VALUE, pattern: '"(?<sd_value>{dataValue})"', variable: true }
    - { type: PUNCT, literal: '=' }
    - { type: PUNCT, pattern: '\](?=\[)', next: data }
    - { type: PUNCT, literal: ']', next: message }
    - { type: SPACE, literal: ' ', skip: true }

  # RFC 3164. A local sender leaves out the host.
  bsdHost:
    - { type: PUNCT, pattern: ':(?![^ \r\n])', next: bsdTag }
    # Right before a tag, it is the host.
    - { type: HOSTNAME, pattern: '(?<host>{localZone})', trailing: ' [a-z][\w/.-]*?(\[\d+\])?: ', next: bsdTag, variable: true }
    - { type: ZONE, pattern: '(?<zone>{zone})( {year})?', trailing: ':?( |$)', variable: true }
    # Before Cisco's %FACILITY, any name is that of a zone.
    - { type: ZONE, pattern: '(?<zone>[A-Z]{2,4}T)', trailing: ': %', variable: true }
    - { type: FACILITY, pattern: '<?(?<facility>{facility})\.(?<severity>{severity})>?(?= )' }
    - { type: APP, pattern: '(?<app>{level})', trailing: ':(?![^ \r\n])', next: afterTag, warn: &level 'A level stands in place of the tag, so the line is probably not syslog.' }
    - { type: APP, pattern: '(?<app>{tag})', trailing: '(\[{tag}\])?:(?![^ \r\n])', next: afterTag }
    # Other logs have a level, a verb, a stream, a number, a bracket or a pair here.
    - type: HOSTNAME
      pattern: '(?<host>{level}|[A-Za-z]+ing|std(out|err)|\d+|[A-Z]!?|[|*#-]+|\[[^\d:\r\n][^ \t\r\n]*|\[\d+\]|[({<"][^ \t\r\n]*|\w+={bare}|\w[^ ()\r\n]*[()][^ \t\r\n]*|\w+\.\w+:\d+)'
      next: bsdTag
      variable: true
      warn: What follows the time is not a host, so the line is probably not syslog.
    - { type: HOSTNAME, pattern: '(?<host>{bare})', next: bsdTag, variable: true }
    - include: separators
  bsdTag:
    - { type: PUNCT, literal: ':', trailing: ' .*?$' }
    - { type: SEQUENCE, pattern: '(?<sequence>\d+)', trailing: ': .*?$', next: afterTag, variable: true }
    - { type: FACILITY, pattern: '(?<facility>[a-z]+\d?)\.(?<severity>{severity})', trailing: ' .*?$' }
    - { type: MESSAGE, pattern: '(?<message>(DEBUG|INFO|WARN(ING)?|ERROR|FATAL) .*)', variable: true, warn: *level }
    - { type: APP, pattern: '(?<app>DEBUG|INFO|WARN(ING)?|ERROR|FATAL|failed|error|Error|Info|Debug|Warning)', trailing: ':.*?$', next: afterTag, warn: *level }
    - { type: APP, pattern: '(?<app>{tag})', trailing: '(\[{tag}\]|:).*', next: afterTag }
    - { type: APP, pattern: '(?<app>[A-Z][\w.]*( [A-Z][\w.]*)+?)', trailing: '\[\d+\]:.*?$', next: afterTag }
    - include: message
  afterTag:
    - { type: PID, pattern: '(?<pid>{tag})', variable: true }
    - { type: PUNCT, pattern: '\[|\](?=:)' }
    - { type: PUNCT, literal: [':', ']'], next: message }

  message:
    - include: separators
    - { type: BOM, literal: "\uFEFF", skip: true }
    - { type: MESSAGE, pattern: '(?<message>[^ \t\r\n\uFEFF].*)', variable: true }
  separators:
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
    - { type: SPACE, pattern: '[ \t]+', skip: true }
fields:
  priority: integer
  version: integer
  sequence: integer
  timestamp: time
  sd_id: { list: true }
  sd_name: { names: sd_value, list: true }
  sd_value: { escapes: punctuation }
  message: { event: true, wraps: true }
tests:
  - text: '<14>1 2025-04-01T08:00:00Z web1 shop 12 - - cart 7 is stale'
    data: { priority: 14, timestamp: '2025-04-01T08:00:00Z', host: web1, app: shop, message: cart 7 is stale }
