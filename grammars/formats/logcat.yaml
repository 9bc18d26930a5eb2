name: logcat
description: Android's logcat, in the formats threadtime, time and brief.
extends: log-format
definitions:
  when: '^(?<timestamp>(\d{4}-)?\d\d-\d\d {clock})'
rules:
  - { type: HEADER, pattern: '{when} +(?<pid>\d+) +(?<thread>\d+) (?<level>[VDIWEF]) (?<logger>[^:\r\n]*[^ :\r\n])? *: ?', variable: true, next: message }
  - { type: HEADER, pattern: '({when} |^)(?<level>[VDIWEF])/(?<logger>[^(\r\n]*[^ (\r\n]) *\( *(?<pid>\d+)\): ?', variable: true, next: message }
fields:
  timestamp: { type: time, format: month-first }
  level: level
tests:
  - text: '2025-04-01 08:00:00.120  1702  2395 W Cart    : cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, pid: '1702', thread: '2395', logger: Cart, message: cart 7 is stale }
  - text: '04-01 08:00:00.120 E/Cart    ( 1702): no cart'
    data: { severity: error, logger: Cart, message: no cart }
