name: haproxy
description: HAProxy's HTTP and TCP logs, and its notes on standard error.
extends: log-format
definitions:
  opening: '^(?<client>{address}|unix):(?<client_port>\d+) \[(?<timestamp>\d\d/{month}/\d{4}:{clock})\] (?<frontend>[^ /\r\n]+)'
  via: ' (?<backend>[^ /\r\n]+)/(?<server>{bare}) '
  timer: '(-1|\d+)/'
rules:
  - type: HTTP
    pattern: >-
      {opening}{via}{timer}{4}\+?(?<duration_ms>\d+) (-1|(?<status>\d+)) \+?(?<bytes>\d+) {bare} {bare}
      (?<termination>[\w-]{4}) [\d/+]+ [\d/]+( \{[^}\r\n]*\}){0,2}( "(?<method>[A-Z]+) (?<path>[^ "\r\n]+))?
    variable: true
    next: extra
  - type: TCP
    pattern: '{opening}{via}{timer}{2}\+?(?<duration_ms>\d+) \+?(?<bytes>\d+) (?<termination>[\w-]{2}) [\d/+]+ [\d/]+'
    variable: true
    next: extra
  - { type: HEADER, pattern: '{opening}/(?<listener>[^ \r\n]+): ', variable: true, next: message }
  - { type: HEADER, pattern: '^\[(?<level>NOTICE|WARNING|ALERT|DIAG)\] +(\d+/\d{6} )?\((?<pid>\d+)\) : ', variable: true, next: message }
fields:
  client_port: integer
  timestamp: time
  level: level
  duration_ms: integer
  status: { type: integer, constant: true }
  bytes: integer
  termination: { constant: true }
  method: { constant: true }
tests:
  - text: '192.0.2.10:50022 [01/Apr/2025:08:00:00.120] web~ shop/<NOSRV> 0/-1/-1/-1/41 503 217 - - SC-- 1/1/0/0/0 0/0 {example.com} "GET /a HTTP/1.1"'
    data: { timestamp: '2025-04-01T08:00:00.120Z', client: 192.0.2.10, backend: shop, status: 503, bytes: 217, duration_ms: 41, method: GET, path: /a }
  - text: '192.0.2.10:50022 [01/Apr/2025:08:00:00.120] db pool/s1 0/0/5007 212 -- 0/0/0/0/3 0/0'
    data: { server: s1, duration_ms: 5007, bytes: 212, status: null }
  - text: '[WARNING]  (8) : Server shop/s1 is DOWN'
    data: { severity: warn, pid: '8', message: Server shop/s1 is DOWN }
