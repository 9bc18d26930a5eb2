name: auditd
description: The records of Linux's audit system. Each pair is a member of data.
extends: log-format
rules:
  - type: HEADER
    pattern: '^(node=(?<host>{bare}) )?type=(?<type>[\w\[\]]+) msg=audit\((?<timestamp>\d+\.\d+):(?<serial>\d+)\) ?:'
    variable: true
    next: pairs
modes:
  # msg='…' holds further pairs.
  pairs:
    - { type: PAIR, pattern: '(?<key>[\w\[\]-]+)=("(?<value>[^"\r\n]*)"|\?|(?<value>[^ "\x27\x1d\r\n]+))', variable: true }
    - { type: TEXT, pattern: 'msg=\x27|[\w\[\]-]+|.' }
    - { type: NEWLINE, pattern: '\r\n|\n|\r', next: main }
fields:
  type: { constant: true }
  timestamp: { type: time, format: seconds }
  serial: integer
  key: { names: value }
  acct: { as: user }
  addr: { as: client }
  comm: { as: app }
tests:
  - text: >-
      type=USER_AUTH msg=audit(1743494400.120:52): pid=811 uid=0 msg='op=PAM:authentication acct="ann" hostname=? addr=192.0.2.10 res=failed'
    data: { timestamp: '2025-04-01T08:00:00.120Z', type: USER_AUTH, pid: '811', user: ann, client: 192.0.2.10, res: failed, hostname: null }
