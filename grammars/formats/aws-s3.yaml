name: aws-s3
description: The server access log of Amazon S3.
extends: log-format
rules:
  - type: REQUEST
    pattern: >-
      ^[\da-f]{64} (?<bucket>{bare}) \[(?<timestamp>{inBrackets})\] (-|(?<client>{bare})) (-|(?<user>{bare})) (?<request_id>{bare})
      (?<operation>[A-Z][\w.]+) (-|(?<object>{bare})) (-|"-"|"(?<method>[A-Z]+) (?<path>{bare}) [^ "\r\n]+") (-|(?<status>\d{3}))
      (-|(?<error_code>\w+)) (-|(?<bytes>\d+)) [\d-]+ (-|(?<duration_ms>\d+))
    variable: true
    next: extra
fields:
  timestamp: time
  operation: { constant: true }
  status: { type: integer, constant: true }
  error_code: { constant: true }
  bytes: integer
  duration_ms: integer
tests:
  - text: '0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef shop [01/Apr/2025:08:00:00 +0000] 192.0.2.10 - 3E57427F REST.GET.OBJECT a.png "GET /shop/a.png HTTP/1.1" 404 NoSuchKey 297 - 38 - "-" "curl/8.0" -'
    data: { timestamp: '2025-04-01T08:00:00Z', bucket: shop, client: 192.0.2.10, object: a.png, status: 404, error_code: NoSuchKey, bytes: 297, duration_ms: 38 }
