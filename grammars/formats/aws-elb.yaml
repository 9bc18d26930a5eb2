name: aws-elb
description: The access logs of AWS's application and classic load balancers. The duration is the target's.
extends: log-format
definitions:
  seconds: '-1|[\d.]+'
rules:
  - type: REQUEST
    pattern: >-
      ^((?<type>[a-z\d]{2,5}) )?(?<timestamp>{date}T{clock}Z) (?<balancer>{bare}) (?<client>{address}):\d+ (-|(?<target>{address}))
      {seconds} (-1|(?<target_time>[\d.]+)) {seconds} (-|(?<status>\d{3})) (-|0|(?<target_status>\d{3})) (?<bytes_received>\d+)
      (?<bytes>\d+) "(-|(?<method>[A-Z]+)) (-|(?<path>{bare})) [^"\r\n]*"( "(-|(?<user_agent>{inQuotes}))")?
    variable: true
    next: extra
fields:
  timestamp: time
  target_time: { as: duration_ms, type: duration, format: seconds }
  status: { type: integer, constant: true }
  target_status: integer
  bytes_received: integer
  bytes: integer
  method: { constant: true }
tests:
  - text: 'https 2025-04-01T08:00:00.120000Z app/shop/50dc6c49 192.0.2.10:2817 192.0.2.77:80 0.001 0.048 0.000 502 502 34 366 "GET https://example.com:443/a HTTP/1.1" "curl/8.0" - - - "Root=1-5833"'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', client: 192.0.2.10, status: 502, bytes: 366, duration_ms: 48, method: GET }
  - text: '2025-04-01T08:00:00.120000Z shop 192.0.2.10:2817 192.0.2.77:80 0.001069 0.000028 0.000041 - - 82 305 "- - - " "-" - -'
    data: { balancer: shop, bytes: 305, status: null, method: null }
