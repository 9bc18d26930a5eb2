name: clickhouse
description: The server log of ClickHouse.
extends: log-format
rules:
  - type: HEADER
    pattern: >-
      ^(?<timestamp>\d{4}\.\d\d\.\d\d {clock}) \[ (?<thread>\d+) \] \{(?<query_id>[^}\r\n]+)?\} <(?<level>[A-Za-z]+)> ((?<logger>[^ :\r\n]+(::\w+)*(
      \([^ )\r\n]+\))?): )?
    variable: true
    next: message
fields:
  timestamp: time
  level: level
tests:
  - text: '2025.04.01 08:00:00.120000 [ 32 ] {a05c} <Information> executeQuery: Read 7 rows'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: info, thread: '32', query_id: a05c, logger: executeQuery, message: Read 7 rows }
