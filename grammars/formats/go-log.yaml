name: go-log
description: Go's package log with a file's name, and the default handler of slog.
extends: log-format
definitions:
  when: '^(?<timestamp>\d{4}/\d\d/\d\d {clock}) '
  levels: '(?<level>(DEBUG|INFO|WARN|ERROR)([+-]\d)?)'
rules:
  - { type: HEADER, pattern: '{when}(?<caller>{bare}\.go:\d+): ({levels}:? |\[{levels}\] )?', variable: true, next: message }
  - { type: HEADER, pattern: '{when}{levels} (?=[A-Za-z])', variable: true, next: message }
fields:
  timestamp: time
  level: level
tests:
  - text: '2025/04/01 08:00:00.120000 cart.go:12: error in the text'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', caller: 'cart.go:12', message: error in the text, severity: null }
  - text: '2025/04/01 08:00:00 WARN+2 cart is stale id=7'
    data: { severity: warn, message: cart is stale id=7 }
