name: postgresql
description: PostgreSQL's log with the usual prefixes, also those of Debian and RDS. Two spaces follow its level.
extends: log-format
definitions:
  when: '^(?<timestamp>{date} {clock} ([A-Z]{2,5}|[+-]\d+))'
  who: '(\[unknown\]|(?<user>[^ @:\[\r\n]+))?@(\[unknown\]|(?<database>[^ :\[\r\n]+))?'
  label: >-
    ((?<level>DEBUG\d?|LOG|INFO|NOTICE|WARNING|ERROR|FATAL|PANIC)|(?<label>DETAIL|HINT|QUERY|CONTEXT|LOCATION|STATEMENT)):\x20\x20
rules:
  - { type: HEADER, pattern: '{when} \[(?<pid>\d+)(-\d+)?\]:? (\[\d+-\d+\] )?({who} |([^ :\r\n]+ )+)?{label}', variable: true, next: message }
  - { type: HEADER, pattern: '{when}:((?<client>[\w.-]+)\(\d+\)|\[local\])?:{who}:\[(?<pid>\d+)\]:{label}', variable: true, next: message }
  - { type: HEADER, pattern: '{when} {label}', variable: true, next: message }
modes:
  message:
    - { type: MESSAGE, pattern: '(?<message>duration: (?<duration_ms>[\d.]+) ms.*)', variable: true }
fields:
  timestamp: time
  level: level
  duration_ms: number
tests:
  - text: '2025-04-01 10:00:00.120 CEST [811] ann@shop ERROR:  relation "carts" does not exist'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: error, pid: '811', user: ann, database: shop, message: relation "carts" does not exist }
  - text: '2025-04-01 08:00:00 UTC:192.0.2.10(50022):ann@shop:[811]:LOG:  duration: 250.5 ms  statement: SELECT 1'
    data: { severity: info, client: 192.0.2.10, duration_ms: 250.5 }
  - text: '2025-04-01 08:00:00.120 UTC [811] STATEMENT:  SELECT 1'
    data: { label: STATEMENT, message: SELECT 1, severity: null }
