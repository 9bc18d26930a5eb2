name: apache-error
description: The error log of Apache httpd 2.2 and 2.4.
extends: log-format
rules:
  - type: HEADER
    pattern: >-
      ^\[(?<timestamp>{month} {month} [ \d]\d {clock} \d{4})\] \[((?<logger>[\w-]*):)?(?<level>[a-z]+\d?)\](
      \[pid (?<pid>\d+)(:tid (?<thread>\d+))?\])?( [\w.]+\(\d+\):)?( \[(client|remote) ((?<client>[\d.]+)(:\d+)?|(?<client>{address}):\d+)\])? +
    variable: true
    next: message
fields:
  timestamp: time
  level: level
tests:
  - text: '[Tue Apr 01 08:00:00.120000 2025] [core:error] [pid 7:tid 1408] [client 192.0.2.10:50022] AH00128: File does not exist: /a'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: error, logger: core, pid: '7', client: 192.0.2.10, message: 'AH00128: File does not exist: /a' }
  - text: '[Tue Apr 01 08:00:00 2025] [notice] resuming normal operations'
    data: { severity: info, message: resuming normal operations }
