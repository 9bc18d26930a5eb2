name: aws-flow
description: AWS's VPC flow logs in their default format, version 2.
extends: log-format
rules:
  - type: FLOW
    pattern: >-
      ^2 (?<account>\d{12}|unknown) (?<interface>eni-\w+) (-|(?<client>{address})) (-|(?<destination>{address})) (-|(?<client_port>\d+))
      (-|(?<port>\d+)) (-|(?<ip_protocol>\d+)) (-|(?<packets>\d+)) (-|(?<bytes>\d+)) (?<timestamp>\d{10}) (?<end>\d{10})
      (-|(?<action>[A-Z]+)) (?<log_status>[A-Z]+)
    variable: true
    next: extra
fields:
  client_port: integer
  port: integer
  ip_protocol: integer
  packets: integer
  bytes: integer
  timestamp: { type: time, format: seconds }
  end: { type: time, format: seconds }
  action: { constant: true }
  log_status: { constant: true }
tests:
  - text: '2 123456789010 eni-1235b8ca 192.0.2.10 192.0.2.77 20641 22 6 20 4249 1743494400 1743494460 REJECT OK'
    data: { timestamp: '2025-04-01T08:00:00Z', client: 192.0.2.10, port: 22, packets: 20, bytes: 4249, action: REJECT }
  - text: '2 123456789010 eni-1235b8ca - - - - - - - 1743494400 1743494460 - NODATA'
    data: { log_status: NODATA, client: null }
