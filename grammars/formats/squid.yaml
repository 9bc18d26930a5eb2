name: squid
description: Squid's native access log.
extends: log-format
rules:
  - type: REQUEST
    pattern: >-
      ^(?<timestamp>\d{10}\.\d{3}) +(?<duration_ms>\d+) (?<client>{bare}) (?<result>[A-Z_]+)/(000|(?<status>\d{3})) (?<bytes>\d+)
      (?<method>{bare}) (?<path>{bare}) (-|(?<user>{bare})) (?<hierarchy>[A-Z_]+)/
    variable: true
    next: extra
fields:
  timestamp: { type: time, format: seconds }
  duration_ms: integer
  result: { constant: true }
  status: { type: integer, constant: true }
  bytes: integer
  method: { constant: true }
tests:
  - text: '1743494400.120     41 192.0.2.10 TCP_MISS/200 512 GET http://example.com/a - HIER_DIRECT/192.0.2.77 text/html'
    data: { timestamp: '2025-04-01T08:00:00.120Z', duration_ms: 41, client: 192.0.2.10, result: TCP_MISS, status: 200, bytes: 512, user: null }
