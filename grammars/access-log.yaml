name: access-log
description: The common and combined access log formats of Apache and nginx, with named fields.
definitions:
  bare: '[^ \t\r\n]+'
  peer: '[^ \t\r\n,"]+'
  client: '^(-|"-"|(?<client>{peer}))'
  # Apache writes a quote as \" and nginx as \x22.
  quotedPart: '[^"\\\r\n]|\\.'
  # 05/Mar/2024:10:11:12 +0000 or ISO 8601. The fraction and the zone are optional.
  time: '\d+[-/][\w/ -]+:\d[\w:.,+ -]+'
  accountWord: '[^ \t\r\n\[]+'
  account: '{accountWord}( {accountWord})*'
  # An account may hold spaces. Allowing them only after a dash keeps a line with extra leading fields from matching.
  afterClient: ' (- {account}|{bare} {accountWord}) \[{time}\] "'
  target: '([^ "\\\r\n]|\\.)+'
  protocol: 'HTTP/\d(\.\d)?'
  seconds: '\d+(\.\d+)?'

  # Forwarded-for lists. A rough shape is enough where an address is expected.
  hop4: '\d+\.\d+\.\d+\.\d+'
  hop6: '([\dA-Fa-f:]*:|{hex}{4}:{hex}+):[\dA-Fa-f:.]*'
  hop: '{hop4}|{hop6}|unknown'
  listPart: '[\dA-Fa-f:.,()\[\] unkow]'
  lastList: '({hop4}|\[?{hop6}|unknown)([,:\]]{listPart}*)?'
  # Lazy, so that the tables hold no short cut for these rare lines.
  furtherHops: '({listPart}|")*? - {account} \[\d+[-/]'
  firstList: '"?(\d+\.|\[?{hex}*:|unk){furtherHops}'

  # Addresses. That of IPv6 is rougher than in log.yaml, which keeps the tables small.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  hex: '[0-9A-Fa-f]'
  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  groups: '{hex}+(:{hex}+)*'
  ipv6: '({hex}+:){7}{hex}+|{groups}::|({groups}::{hex}+|::(\d{hex}*|[Ff]{4}))(:{hex}+)*(\.\d+\.\d+\.\d+)?'
  # In a query string, @ is written %40.
  email: '{wordPart}({wordPart}|[.%+-]|''{letter})*(@|%40)({wordPart}|-)+(\.({wordPart}|-)+)*\.{letter}{2,}'
  text: '{wordPart}+([.-]{wordPart}+)*|[^\x00-\x7f]+|[^\w \t\r\n]'
# There is a mode for each field. A dash stands for a missing value and gives no field.
rules:
  - { type: CLIENT, pattern: '{client}', trailing: ' {bare} {accountWord} \[{time}\] "', next: shortIdent, variable: true }
  - { type: CLIENT, pattern: '{client}', trailing: ' - {accountWord}( {accountWord})+? \[{time}\] "', next: ident, variable: true }
  - type: CLIENT
    pattern: '^(?<client>(?<forwarded_for>{hop}))'
    trailing: '([:, ]| - \[){furtherHops}'
    next: firstList
    variable: true
  - { type: PUNCT, pattern: '^(["\[-]|"-")', trailing: ' ?{firstList}', next: client }
  # Apache's vhost_combined starts with the server's name and port.
  - type: VHOST
    pattern: '^(?<vhost>[\w.-]+):(?<port>\d+)'
    trailing: ' {peer}{afterClient}'
    next: client
    variable: true
  - { type: VHOST, pattern: '^(?<vhost>[\w.-]+)(:(?<port>\d+))?', trailing: ' {firstList}', next: client, variable: true }
  - include: separators
  - type: IPV4
    pattern: '{hop4}'
    next: extra
    variable: true
    warn: &foreign The line is not in the common or combined access log format, or is cut short.
  - { type: IPV6, pattern: '{hop6}(?![A-Za-z0-9])', next: extra, variable: true, warn: *foreign }
  - { type: EMAIL, pattern: '{email}', next: extra, variable: true, warn: *foreign }
  - { type: TEXT, pattern: '{text}', next: extra, warn: *foreign }
modes:
  client:
    - { type: CLIENT, pattern: '(?<client>{peer})', trailing: '{afterClient}', next: ident, variable: true }
    - { type: CLIENT, pattern: '(?<client>(?<forwarded_for>{hop}))', next: firstList, variable: true }
    - { type: PUNCT, literal: ['"', '['] }
    - include: unexpected
  firstList:
    - { type: FORWARDED, pattern: '(?<forwarded_for>{hop})', variable: true }
    - { type: PORT, pattern: ':\d+', variable: true }
    - { type: PUNCT, pattern: '[",()\[\]-]' }
    - { type: SPACE, literal: ' ', trailing: '- {account} \[\d+[-/]', skip: true, next: ident }
    - include: unexpected
  ident:
    - { type: IDENT, pattern: '-|(?<ident>{bare})', next: user, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  user:
    - { type: USER, pattern: '-|- -|""|(?<user>{account})', next: time, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  # The usual line has these two, in which the user ends without backing up.
  shortIdent:
    - { type: IDENT, pattern: '-|(?<ident>{bare})', next: shortUser, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  shortUser:
    - { type: USER, pattern: '-|""|(?<user>{accountWord})', next: time, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  time:
    - { type: TIMESTAMP, pattern: '(?<timestamp>{time})$', variable: true, warn: &cut The line is cut short. }
    - { type: TIMESTAMP, pattern: '(?<timestamp>{time})', variable: true }
    - { type: PUNCT, pattern: '\]$', next: extra, warn: *cut }
    - { type: SPACE, pattern: '[ \t]+$', skip: true, next: extra, warn: *cut }
    - { type: PUNCT, literal: ['[', ']'] }
    - include: quoteAtEnd
    - { type: PUNCT, literal: '"', next: request }
    - include: unexpected
  request:
    - { type: METHOD, pattern: '(?<method>[A-Z][A-Z_-]*)', trailing: ' {target}( {protocol})?"', next: path }
    - { type: REQUEST, pattern: '(-|(?<request>{quotedPart}+))$', variable: true, warn: *cut }
    # Whatever else a client sent.
    - { type: REQUEST, pattern: '-|(?<request>{quotedPart}+)', variable: true }
    - include: quoteAtEnd
    - { type: PUNCT, literal: '"', next: status }
    - include: cutInQuotes
  path:
    - { type: PATH, pattern: '(?<path>{target})', next: protocol, variable: true }
    - { type: SPACE, literal: ' ', skip: true }
  protocol:
    - { type: PROTOCOL, pattern: '(?<protocol>{protocol})' }
    - include: quoteAtEnd
    - { type: PUNCT, literal: '"', next: status }
    - { type: SPACE, literal: ' ', skip: true }
  status:
    - { type: STATUS, pattern: '(?<status>\d{3})$', convert: integer, next: extra, warn: *cut }
    - { type: STATUS, pattern: '-$', next: extra, warn: *cut }
    - { type: STATUS, pattern: '(?<status>\d{3})(?= )', convert: integer, next: bytes }
    - { type: STATUS, pattern: '-(?= )', next: bytes }
    - include: required
  bytes:
    - { type: BYTES, pattern: '(?<bytes>\d+)(?![^ \r\n])', convert: integer, next: beforeReferer, variable: true }
    - { type: BYTES, pattern: '-(?![^ \r\n])', next: beforeReferer, variable: true }
    - include: required
  beforeReferer:
    - include: quoteAtEnd
    - { type: PUNCT, literal: '"', next: referer }
    - { type: TEXT, literal: '"', trailing: '{lastList}"$', next: lastList }
    - type: TEXT
      pattern: '[\d.-]+'
      trailing: '( [\d.-]+)* "(-|http[^" \r\n]+)" "'
      next: extra
      warn: Other fields stand before the referer, so the size may be wrong and the rest is not read.
    - { type: IPV4, pattern: '(?<forwarded_for>{hop4})', trailing: ', ?[\dA-Fa-fu:]', next: lastList, variable: true }
    - { type: TEXT, pattern: '(rt|request_time)=(?<request_time>{seconds})', next: extra }
    - include: optional
  referer:
    - { type: REFERER, pattern: '(-|(?<referer>{quotedPart}+))$', variable: true, warn: *cut }
    - { type: REFERER, pattern: '-|(?<referer>{quotedPart}+)', variable: true }
    - { type: PUNCT, pattern: '"(?=\w)', next: beforeUserAgent, warn: &quote A quoted field has a quote that is not escaped. }
    - { type: PUNCT, literal: '"', next: beforeUserAgent }
    - include: cutInQuotes
  beforeUserAgent:
    - include: quoteAtEnd
    - { type: PUNCT, literal: '"', next: userAgent }
    - include: optional
  userAgent:
    - { type: USER_AGENT, pattern: '(-|(?<user_agent>{quotedPart}+))$', variable: true, warn: *cut }
    - { type: USER_AGENT, pattern: '-|(?<user_agent>{quotedPart}+)', variable: true }
    - { type: PUNCT, pattern: '"(?=\w)', next: extra, warn: *quote }
    - { type: PUNCT, literal: '"', next: afterUserAgent }
    - include: cutInQuotes
  afterUserAgent:
    - { type: TEXT, literal: '"', trailing: '{lastList}"', next: lastList }
    - { type: TEXT, literal: '"', trailing: '\d[\d., ]*?$', next: extra, warn: *cut }
    # Without quotes, an address with a port is more likely that of the upstream server.
    - { type: IPV4, pattern: '(?<forwarded_for>{hop4})(?![^, \r\n])', next: lastList, variable: true }
    - { type: IPV6, pattern: '(?<forwarded_for>{hop6})(?![^, \r\n])', next: lastList, variable: true }
    - { type: TEXT, pattern: '(?<forwarded_for>unknown)(?=,)', next: lastList }
    # nginx's $request_time comes next, or with ingress-nginx after the request's length.
    - { type: TEXT, pattern: '\d+', trailing: ' \d+\.\d{3} \[', next: requestTime }
    - include: seconds
    - include: extra
  requestTime:
    - { type: TEXT, literal: ['=', '"'] }
    - { type: SPACE, literal: ' ', skip: true }
    - include: seconds
  seconds:
    - { type: TEXT, pattern: '(?<request_time>\d+\.\d{3}|(?<=[="]){seconds})', next: extra }
  lastList:
    - { type: IPV4, pattern: '(?<forwarded_for>{hop4})', variable: true }
    - { type: IPV6, pattern: '(?<forwarded_for>{hop6})', variable: true }
    - { type: TEXT, pattern: '(?<forwarded_for>unknown)' }
    - { type: TEXT, pattern: ',(?= )', next: afterComma }
    - { type: TEXT, pattern: '[,:\[\]]|\d+' }
    - { type: TEXT, pattern: '{text}', next: extra }
    - { type: SPACE, pattern: '[ \t]+', skip: true, next: extra }
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
  afterComma:
    - { type: SPACE, pattern: '[ \t]+', skip: true, next: lastList }
  # Fields that the format does not name.
  extra:
    - include: separators
    - { type: TEXT, pattern: 'rt|request_time', trailing: '="?{seconds}(?![\w.-])', next: requestTime }
    # Traefik
    - { type: TEXT, pattern: '(?<= )(?<elapsed>\d+ms)$', next: extra }
    - { type: IPV4, pattern: '{ipv4}', next: extra, variable: true }
    - { type: IPV6, pattern: '{ipv6}(?![A-Za-z0-9])', next: extra, variable: true }
    - { type: EMAIL, pattern: '{email}', next: extra, variable: true }
    - { type: TEXT, pattern: '{text}', next: extra }

  # Where the line leaves the format.
  required:
    - { type: SPACE, pattern: '[ \t]+$', skip: true, next: extra, warn: *cut }
    - { type: TEXT, pattern: '"|[^" \t\r\n]+', next: extra, warn: *foreign }
    - include: separators
  unexpected:
    - include: separators
    - { type: TEXT, pattern: '.', next: extra, warn: *foreign }
  optional:
    - { type: TEXT, pattern: '[^" \t\r\n]+', next: extra }
    - include: separators
  quoteAtEnd:
    - { type: PUNCT, pattern: '"$', next: extra, warn: *cut }
  cutInQuotes:
    - { type: TEXT, literal: '\', next: extra, warn: *cut }
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
  separators:
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
    - { type: SPACE, pattern: '[ \t]+', skip: true }
fields:
  port: integer
  forwarded_for: { list: true }
  user: { escapes: backslash }
  timestamp: time
  path: { escapes: backslash }
  status: integer
  bytes: integer
  referer: { escapes: backslash }
  user_agent: { escapes: backslash }
  request_time: { as: duration_ms, type: duration, format: seconds }
  elapsed: { as: duration_ms, type: duration }
tests:
  - text: '192.0.2.1 - - [01/Apr/2025:10:00:00 +0200] "GET /carts/7 HTTP/1.1" 502 157 "-" "curl/8.5.0" rt=0.012'
    data: { timestamp: '2025-04-01T08:00:00Z', client: 192.0.2.1, path: /carts/7, status: 502, duration_ms: 12 }
