name: php
description: PHP's error log, and that of PHP-FPM.
extends: log-format
definitions:
  when: '^\[(?<timestamp>\d\d-{month}-\d{4} {clock}( [A-Z][\w/+-]*)?)\] '
  error: 'PHP ((?<level>Fatal) error|[A-Za-z ]+ (?<level>error)|(?<level>Warning|Notice|Deprecated)):  ?'
rules:
  - { type: HEADER, pattern: '({when}|^(NOTICE: PHP message: )?){error}', variable: true, next: message }
  - { type: HEADER, pattern: '{when}(?<level>DEBUG|NOTICE|WARNING|ERROR|ALERT): ', variable: true, next: message }
fields:
  timestamp: time
  level: level
tests:
  - text: '[01-Apr-2025 10:00:00 Europe/Berlin] PHP Fatal error:  Uncaught RuntimeException: no cart'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: fatal, message: 'Uncaught RuntimeException: no cart' }
  - text: '[01-Apr-2025 08:00:00] NOTICE: ready to handle connections'
    data: { severity: info, message: ready to handle connections }
