name: ruby-logger
description: Ruby's Logger, which Rails uses too.
extends: log-format
rules:
  - type: HEADER
    pattern: '^[DIWEFA], \[(?<timestamp>{time}) #(?<pid>\d+)\] +(?<level>[A-Z]+) -- (?<logger>[^ :\r\n]+(::\w+)*)?: (\[(?<request_id>[\da-f-]{32,36})\] +)?'
    variable: true
    next: message
modes:
  message:
    - { type: MESSAGE, pattern: '(?<message>Started (?<method>[A-Z]+) "(?<path>[^"\r\n]*)" for (?<client>{address}) .*)', variable: true }
    - { type: MESSAGE, pattern: '(?<message>Completed (?<status>\d{3}) [A-Za-z ]*in (?<duration_ms>[\d.]+)ms.*)', variable: true }
fields:
  timestamp: time
  level: level
  status: integer
  duration_ms: number
tests:
  - text: 'W, [2025-04-01T08:00:00.120000 #7]  WARN -- shop: cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: warn, pid: '7', logger: shop, message: cart 7 is stale }
  - text: 'I, [2025-04-01T08:00:00.120000 #7]  INFO -- : Completed 404 Not Found in 12ms (Views: 0.4ms)'
    data: { status: 404, duration_ms: 12 }
