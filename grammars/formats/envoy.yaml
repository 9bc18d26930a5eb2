name: envoy
description: Envoy's access log, also as Istio has it, and its own log.
extends: log-format
rules:
  # Istio puts some details after the flags.
  - type: REQUEST
    pattern: >-
      ^\[(?<timestamp>{time})\] "(-|(?<method>[A-Z]+)) (-|(?<path>{bare})) [^ "\r\n]+" (0|(?<status>\d+)) (?<flags>[A-Z,-]+)(
      [^ \d"\r\n][^ \r\n]*| "[^"\r\n]*")* (?<bytes_received>\d+) (?<bytes>\d+) (?<duration_ms>\d+) [\d-]+ "(-|(?<client>[^ ,"\r\n]+))
    variable: true
    next: extra
  - type: HEADER
    pattern: '^\[(?<timestamp>{time})\]\[(?<thread>\d+)\]\[(?<level>[a-z]+)\]\[(?<logger>\w+)\] (\[(?<source>[\w./-]+:\d+)\] )?'
    variable: true
    next: message
fields:
  timestamp: time
  level: level
  method: { constant: true }
  status: { type: integer, constant: true }
  flags: { constant: true }
  bytes_received: integer
  bytes: integer
  duration_ms: integer
tests:
  - text: '[2025-04-01T08:00:00.120Z] "POST /carts HTTP/2" 204 - 154 0 226 100 "192.0.2.10" "curl/8.0" "cc21d9b0" "shop" "192.0.2.77:80"'
    data: { timestamp: '2025-04-01T08:00:00.120Z', method: POST, path: /carts, status: 204, bytes: 0, duration_ms: 226, client: 192.0.2.10 }
  - text: '[2025-04-01T08:00:00.120Z] "GET /a HTTP/1.1" 503 UF upstream_reset - "-" 0 91 3 - "-" "curl/8.0" "84961386" "shop:80" "192.0.2.77:80" outbound|80||shop'
    data: { status: 503, flags: UF, bytes: 91, duration_ms: 3, client: null }
  - text: '[2025-04-01 08:00:00.120][7][warning][config] [source/config.cc:12] stream closed'
    data: { severity: warn, logger: config, message: stream closed }
