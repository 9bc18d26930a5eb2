name: sqlserver
description: The ERRORLOG of Microsoft SQL Server, which has no levels.
extends: log-format
rules:
  - { type: HEADER, pattern: '^(?<timestamp>{date} \d\d:\d\d:\d\d\.\d\d) (?<logger>Server|Logon|Backup|spid\d+s?) +', variable: true, next: message }
fields:
  timestamp: time
tests:
  - text: '2025-04-01 08:00:00.12 Logon       Error: 18456, Severity: 14, State: 8.'
    data: { timestamp: '2025-04-01T08:00:00.12Z', logger: Logon, message: 'Error: 18456, Severity: 14, State: 8.' }
