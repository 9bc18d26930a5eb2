name: redis
description: The log of Redis and Valkey.
extends: log-format
rules:
  - type: HEADER
    pattern: '^((?<pid>\d+):(?<role>[MSCX])|\[(?<pid>\d+)\]) (?<timestamp>\d\d? {month}( \d{4})? {clock}) ((?<level>[.*#])|(?<level>)-) '
    variable: true
    next: message
  - { type: HEADER, pattern: '^(?<pid>\d+):(?<role>signal-handler) \((?<seconds>\d{10})\) ', variable: true, next: message }
fields:
  timestamp: time
  seconds: { as: timestamp, format: seconds }
  # Elsewhere a dash stands for no level.
  level: { type: level, default: debug }
tests:
  - text: '7:M 01 Apr 2025 08:00:00.120 # Memory overcommit must be enabled'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, pid: '7', role: M, message: Memory overcommit must be enabled }
  - text: '7:M 01 Apr 2025 08:00:00.120 - Accepted 192.0.2.10:50022'
    data: { severity: debug }
  - text: '7:signal-handler (1743494400) Received SIGTERM'
    data: { timestamp: '2025-04-01T08:00:00Z', message: Received SIGTERM }
