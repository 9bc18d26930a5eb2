name: python-logging
description: Python's logging by default and as its manual sets it up, and the layouts of loguru, gunicorn and Celery.
extends: log-format
definitions:
  levels: '(?<level>TRACE|DEBUG|INFO|SUCCESS|WARNING|ERROR|CRITICAL)'
  name: '(?<logger>[A-Za-z_][\w.-]*)'
rules:
  - { type: HEADER, pattern: '^{levels}:{name}:', variable: true, next: message }
  - { type: HEADER, pattern: '^(?<timestamp>{date} {clock}) - {name} - {levels} - ', variable: true, next: message }
  - { type: HEADER, pattern: '^(?<timestamp>{date} {clock}) \| {levels} *\| {name}:(?<source>[\w<>]+:\d+) - ', variable: true, next: message }
  - { type: HEADER, pattern: '^\[(?<timestamp>{date} {clock}( {offset})?)\] \[(?<pid>\d+)\] \[{levels}\] ', variable: true, next: message }
  - { type: HEADER, pattern: '^\[(?<timestamp>{date} {clock}): {levels}/(?<thread>[\w:-]+)\] ({name}\[(?<task_id>[\w-]+)\]: )?', variable: true, next: message }
fields:
  timestamp: time
  level: level
tests:
  - text: 'WARNING:shop.cart:cart 7 is stale'
    data: { severity: warn, logger: shop.cart, message: cart 7 is stale }
  - text: '2025-04-01 08:00:00.120 | ERROR    | shop.cart:pay:12 - no cart'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: error, logger: shop.cart, message: no cart }
  - text: '[2025-04-01 10:00:00 +0200] [7] [INFO] Booting worker'
    data: { timestamp: '2025-04-01T08:00:00Z', pid: '7', message: Booting worker }
  - text: '[2025-04-01 08:00:00,120: INFO/MainProcess] ready'
    data: { thread: MainProcess, message: ready }
