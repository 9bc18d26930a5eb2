name: gin
description: The request log of Go's Gin.
extends: log-format
rules:
  - type: REQUEST
    pattern: >-
      ^(\[GIN\] )?(?<timestamp>\d{4}/\d\d/\d\d - {clock}|{time}) \| +(?<status>\d{3}) +\| +((?<latency>(\d+h)?(\d+m)?[\d.]+[nµm]?s)|{bare}) +\|
      +(?<client>{address}) +\| *(?<method>[A-Z]+) +"?(?<path>[^ "\r\n]+)
    variable: true
    next: extra
fields:
  timestamp: time
  status: { type: integer, constant: true }
  latency: { as: duration_ms, type: duration }
  method: { constant: true }
tests:
  - text: '[GIN] 2025/04/01 - 08:00:00 | 401 |     505.3µs |      192.0.2.10 | POST     "/login"'
    data: { timestamp: '2025-04-01T08:00:00Z', status: 401, duration_ms: 0.5053, client: 192.0.2.10, method: POST, path: /login }
