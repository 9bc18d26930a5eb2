name: dotnet
description: The console logger of .NET, Serilog's text templates and NLog's default layout.
extends: log-format
definitions:
  short: '(?<level>VRB|DBG|INF|WRN|ERR|FTL)'
rules:
  - type: HEADER
    pattern: '^((?<timestamp>{time}) ?|(?<clock>{clock}) ?)?(?<level>trce|dbug|info|warn|fail|crit): (?<logger>[^ \[\r\n]+)\[(?<event_id>\d+)\](\r?\n +| |$)'
    variable: true
    next: message
  - { type: HEADER, pattern: '^(?<timestamp>{date} {clock} {offset}) \[{short}\] |^\[(?<clock>{clock}) {short}\] ', variable: true, next: message }
  - { type: HEADER, pattern: '^(?<timestamp>{date} \d\d:\d\d:\d\d\.\d{4})\|(?<level>{level})\|(?<logger>[^ |\r\n]+)\|', variable: true, next: message }
modes:
  message:
    # Serilog's request logging.
    - type: MESSAGE
      pattern: '(?<message>HTTP (?<method>[A-Z]+) (?<path>/[^ \r\n]*) responded (?<status>\d{3}) in (?<duration_ms>\d+(\.\d+)?) ms)$'
      variable: true
fields:
  status: { type: integer, constant: true }
  duration_ms: number
  timestamp: time
  level: level
  event_id: integer
tests:
  - text: "fail: Shop.Cart[10]\n      no cart"
    data: { severity: error, logger: Shop.Cart, event_id: 10, message: no cart }
  - text: '2025-04-01 10:00:00.120 +02:00 [WRN] cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, message: cart 7 is stale }
  - text: '2025-04-01 08:00:00.1200|INFO|Shop.Cart|paid'
    data: { logger: Shop.Cart, message: paid }
  - text: '[08:00:00 INF] HTTP GET /carts responded 200 in 19.5 ms'
    data: { method: GET, path: /carts, status: 200, duration_ms: 19.5 }
