name: general
description: Any line. It finds the time, the level and the start of the message in a header that no format has.
# A header is a few parts around a time, a level or both. A part is what no sentence has: something in brackets, a name with
# digits or punctuation, a word in capitals, or any word before a separator. Plain words are the message, so a level or a date
# among them is not the record's. In doubt a part is left to the message, where it does the least harm.
#
# The header's pattern is lazy, so its choices are tried in order.
dfa: lazy
definitions:
  colour: '\x1b\[[\d;]*m'
  space: '([ \t]|{colour})+'
  # Separators that no sentence has between two words.
  wall: '{colour}?( *(\t|\||::)|  | -+ )'
  gap: '([ \t|,:]|{colour}| -+(?= )| [>⋮](?= ))+'

  month: '(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?'
  weekday: '(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? +'
  year: '(19|20)\d\d'
  fraction: '([.,]\d+|:\d{3}(?!\d))?'
  clock: '\d\d?:\d\d?:\d\d?{fraction}'
  zoneName: ' (UTC|GMT|MSK|([BIJKH]S|[CEW]ES?|(A[CEKW]|NZ|[ECMP])[SD]|HK|SG)T)\b'
  zone: 'Z| ?(UTC|GMT)?[+-]\d\d:?\d\d{zoneName}?|[+-]\d\d\b|{zoneName}'
  afterClock: '( ?[AP]M\b)?{zone}?'
  date: >-
    {year}[-/.]\d\d?[-/.]\d\d?|{year}[-/ ]{month}[-/ ] ?\d\d?|\d\d?[-/.]\d\d?[-/.]({year}|\d\d)|\d\d?[-/ ]{month}([-/ ]{year})?|{month}[-/ ]
    ?\d\d?(st|nd|rd|th)?((,? |[-/]){year})?|{year}[01]\d[0-3]\d|\d\d[-/.]\d\d
  written: >-
    {weekday}?({date})(([T_@-]|::?|,?  ?|\t| - |\||\] ?\[){clock}|[T _:-]\d\d[.-]?\d\d[.-]?\d\d([.,]\d+)?(?![\d:])){afterClock}( {year}(?![\d-]){zone}?)?
  # Without a sign of its own, a date of six digits is year-first.
  time: '(?<timestamp>{written}|{year}-\d\d-\d\d[T ]\d\d:\d\d(?!:){zone}?)(:\d\d?\b)?|(?<compact>\d\d[01]\d[0-3]\d [ \d]\d:?\d\d:?\d\d([.,]\d+)?)\b'
  # These count only if no date and time are written.
  number: '(?<seconds>1\d{9}(\.\d+)?)\b|(?<milliseconds>1\d{12})\b|(?<clock>{clock}( ?[AP]M\b)?|\d\d?:\d\d[AP]M)'

  capitals: >-
    TRACE|DEBUG\d?|INFO(RMATION(AL)?)?|NOTICE|WARN(ING)?|ERR(OR)?|SEVERE|CRIT(ICAL)?|EMERG(ENCY)?|FATAL|PANIC|FINE(R|ST)?|VERBOSE|TRC|VRB|DBG|INF|WRN|FTL|TRAC|DEBU|DBUG|ERRO|EROR|FATA
  anyCase: '{capitals}|ALERT|[Tt]race\d?|[Dd]ebug\d?|[Ii]nfo(rmation(al)?)?|[Nn]otice|[Ww]arn(ing)?|[Ee]rr(or)?|[Ss]evere|[Cc]rit(ical)?|[Aa]lert|[Ee]merg(ency)?|[Ff]atal|[Vv]erbose'
  letter: '[TVDINWECF]'
  # A level that may also be a word of a sentence has to be set off.
  sureLevel: >-
    (?x)
      [\[<(]\ * {colour}? ([\w.\ #-]+[/:|]\ ?)*? (?<level>{anyCase}) {colour}? ([\ /:|] [^\]>)\r\n]*)? (\)\]|[\]>)])
    | [\[<(] (?<level>{letter}|[Nn]ote|NOTE|System|CONFIG|LOG|trce|dbug|erro|eror|noti) [\]>)]
    | (level|lvl|severity)=(?<level>{anyCase})\b
    | (?<level>{anyCase}) ({wall}|(?=\x1b))
  level: >-
    (?x)
      {sureLevel}
    | =? (?<level>{capitals}) (\ REPORT=+|[\]>)]|(?![\w=-]))
    | (?<level>{anyCase}) ([\]>)/]|\ (?=[\[(<]))
    | (?<level>[Dd]ebug|[Ii]nfo|[Nn]otice|[Ww]arn(ing)?|[Ee]rr(or)?|[Cc]rit(ical)?|[Ff]atal):
  # Right beside the time, a little less will do.
  nearLevel: >-
    (?x)
      {level}
    | (\d+\ |\[\d+\]\ )? (?<level>LOG|ALERT) [:\ ]
    | (\d+:\ )? (?<level>{anyCase}) \ :(?=\ )
    | (?<level>[Ii]nfo|debug|trace|warn|notice) (?=\ )
    | (?<level>error|warning|fatal|[diwef]) \ (?=[A-Z])
    | (?<level>[diwef]) \ (?=[a-z])
    | (?<level>{letter}) (!|/|{wall}|\ (?=[\[(A-Z]))

  inSquare: '\[([^\[\]\r\n]|\[([^\[\]\r\n]|\[[^\[\]\r\n]*\])*\])*\]'
  inRound: '\(([^()\r\n]|\([^()\r\n]*\))*\)'
  bracketed: '{inSquare}|{inRound}|\{+[^{}"\r\n]*\}+|<+[^<>\r\n]*>+'
  inWord: '[^ \t|\r\n\x1b]'
  unusual: '[^ \t|\r\n\x1b"A-Za-z,]{inWord}*?|[A-Za-z]+[^ \t|\r\n\x1bA-Za-z,;!?''-]{inWord}*?|[A-Za-z]+(-[A-Za-z]*\d|-[A-Za-z]+(-|[./:@\[_]\w)){inWord}*?|[A-Z]+|[A-Za-z][a-z]*[A-Z][A-Za-z]*'
  # Each ends in its gap.
  part: '{bracketed}{gap}?|({unusual}){gap}|[A-Za-z][A-Za-z -]*{wall}{gap}?'
  parts: '{part}*?'
  # One plain word may be a host or a thread, unless it is a verb.
  word: '[a-z][a-z-]*([a-ce-z]|[a-df-z]d){gap}'
  opening: '(#+|=+>)?{space}?((Time|Date|Timestamp): +)?'
  peer: '((?<client>\d+\.\d+\.\d+\.\d+)(:\d+)?{gap})?'
  open: '[\[(<]? *{colour}?'
  close: '{colour}?[\])>]?{gap}?'

  # After the time and the level.
  dotted: '[#@]?[A-Za-z_][\w$-]*((\.|::|/|\\)[A-Za-z_$<][\w$<>-]*)+'
  place: '([:#@][\w$#<>]+)*(\(\w*\)|\[\d+\])?'
  class: '[a-z][a-z_\d]*(\.[a-z][a-z_\d]*){2,}(\.[A-Za-z][\w$]*)*|([A-Za-z]\w*\.)+[a-z]\w*\.[A-Z][\w$]*'
  requestId: '\[(-|[^\]\r\n]*[\da-f]{8}-[^\]\r\n]*)\]'
  tag: '([\w./-]+ )?(?<app>[A-Za-z][\w./()-]*)\[(?<pid>\d+)\]'
  aside: '(([\w-]+ )?\d+ +(--- +)?(?=\[))?{bracketed}(:? +|:?\t|\||(?=[\[(<]))(-+ |: )?[ \t|]*(?=[^ \r\n])'
  column: '((?<component>{dotted}){place}|[^ \t|\r\n\x1ba-z]{inWord}*[^ \t|\r\n\x1b.,!?:]|\d)( *(\t|\|)|   *)[ \t|]*|{inWord}+ *(\t|\|)[ \t|]*'
  logger: >-
    (?x)
      {tag} (:\ + | \ + ({inSquare}\ +)*)
    | <[\d.]+> @{inWord}+ \ +
    | (?<logger>{dotted}) {place} (\ +[^\ \r\nA-Za-z]+)? {colour}? (\ +-+\ + | \ *:\ + | \ +{requestId}\ +)
    | (?<logger>[A-Za-z][\w.$#@:/-]*) (\(\d+\))? \ +(-+|:)\ +
    | (?<logger>{class}) {place} \ +
    | (\d+\ +)? (?<source>[\w./-]+\.[a-z]{1,5}:\d+) (:\w+(\(\))?)? [:\]]? \ + (-\ |⋮\ )?
  rest: '{gap}?({aside}|{column})*({colour}?{logger}{colour}?)?'

  method: '(?<method>GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT)'
  request: '"?{method} +"?(?<path>(/|https?://)[^ "\r\n]*)"?( HTTP/[\d.]+)?"?'
  answer: '([ |]+|,? status[:=] ?| [=-]> | - |: | responded | returned )(?<status>[1-5]\d\d)( (?<bytes>\d+))?([^\w.\r\n].*)?'
rules:
  - type: HEADER
    pattern: >-
      (?x) ^{opening} (
          \[ ([\w.-]+[:|])? (?<level>{anyCase}|{letter}) [\ ,|]+ ({time}) ([\ ,|][^\]\r\n]*)? \]
        | \[ ({time}) [\ ,|:]+ ([^\]\r\n]*[\ |:/])? (?<level>{anyCase}) ([\ |:/][^\]\r\n]*)? \]
        | ({nearLevel} | (?<level>[IWEF])(?=\d)) {gap}? {parts} {open} ({time}) {close}
        | {peer} ({parts} {open} | ({inWord}+\ +){1,4}? \[) ({time}) {close} ({nearLevel} | {parts} {level} | {parts} {word} {parts} {level} | {part}+? (?<level>{letter}) ({wall}|\ (?=[A-Z\[])) | )
        | {word} {parts} {open} ({time}) {close} {parts} {level}
        | {open} ({number}) {close} ({nearLevel} | {parts} {level} | {word} {parts} {level})
        | [\[(] ({number}) [\])] | ({number}) ({wall}|:\ ) | (?<seconds>1\d{9}\.\d+)\b | (?<clock>{clock})\b | \[\ *(?<uptime>\d+\.\d{6})\]
        | {level} {gap}? [\[(] ({number}) [\])]
        | {level}
        | {part}+? {sureLevel}
        | {parts} {bracketed} {gap} {level}
        | {part}{3} {parts} (?<seconds>1\d{9}(\.\d+)?) (?=\ )
      ) {rest}
    variable: true
    next: message
  - { type: REQUEST, pattern: '^{peer}{request}({answer})$', variable: true }
  # No header is shorter.
  - { type: MESSAGE, pattern: '(?<message>[A-Za-z]+|.)', variable: true, next: extra }
  - { type: NEWLINE, pattern: '\r\n|\n|\r' }
modes:
  message:
    - { type: REQUEST, pattern: '(?="){request}({answer})$', variable: true }
    # A row of a W3C log without its header. After the status come two codes and a time.
    - { type: REQUEST, pattern: '([\w.:-]+ ){0,2}[\w.:-]*\d[\w.:-]* {request} ({inWord}+ )+(?<status>[1-5]\d\d) \d\d? \d+( \d+)+$', variable: true }
    - { type: MESSAGE, pattern: '(?<message>{peer}([^ \r\n]*[^ \r\nA-Za-z][^ \r\n]* +){0,6}([A-Za-z]+ )?{request}({answer}))$', variable: true }
    - { type: MESSAGE, pattern: '(?<message>.+)', variable: true }
    - { type: NEWLINE, pattern: '(?<message>)(\r\n|\n|\r)', next: main }
  extra:
    - { type: TEXT, pattern: '.+', variable: true }
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
fields:
  timestamp: time
  compact: { as: timestamp, format: year-first }
  seconds: { as: timestamp, format: seconds }
  milliseconds: { as: timestamp, format: milliseconds }
  level: level
  component: { as: logger }
  method: { constant: true }
  status: { type: integer, constant: true }
  bytes: integer
  message: { event: true, rest: true }
tests:
  - text: '2025-04-01T08:00:00Z | NOTICE | till-3 | drawer opened twice'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: info, message: drawer opened twice }
  - text: 'WARN  [Flusher:2] 2025-04-01 08:00:00,120  Writer.java:240 - large partition'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, message: large partition }
  - text: '[1743494400] till: state is ERROR since 2025-01-01 00:00:00'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: null }
  - text: 'certificate ends 2031-01-01T00:00:00Z'
    data: { timestamp: null, message: 'certificate ends 2031-01-01T00:00:00Z' }
  - text: '192.0.2.10 ann [01/Apr/2025:08:00:00 +0000] "GET /a HTTP/1.1" 502 157'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: error, client: 192.0.2.10, path: /a, status: 502 }
  - text: 'order-service.log 2025-04-01 08:00:00 WARN cart is stale'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: warn, message: cart is stale }
