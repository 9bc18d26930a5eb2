name: mysql
description: The error log of MySQL and MariaDB.
extends: log-format
definitions:
  label: '\[(?<level>System|Note|Warning|ERROR|Error)\] '
rules:
  - type: HEADER
    pattern: '^(?<timestamp>{time}|{date}  \d:\d\d:\d\d) +(?<thread>[\da-f]+) {label}(\[(?<error_code>MY-\d+)\] \[(?<logger>\w+)\] )?'
    variable: true
    next: message
  - { type: HEADER, pattern: '^(?<timestamp>\d{6} [ \d]\d:\d\d:\d\d) {label}', variable: true, next: message }
fields:
  timestamp: { type: time, format: year-first }
  level: level
tests:
  - text: '2025-04-01T08:00:00.120000Z 0 [System] [MY-010116] [Server] starting as process 7'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: info, thread: '0', error_code: MY-010116, logger: Server, message: starting as process 7 }
  - text: '2025-04-01  8:00:00 14 [Warning] Aborted connection 14'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: warn, message: Aborted connection 14 }
  - text: '250401  8:00:00 [ERROR] mysqld got signal 11'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: error }
