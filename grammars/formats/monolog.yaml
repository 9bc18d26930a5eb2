name: monolog
description: PHP's Monolog, as Laravel and Symfony write it.
extends: log-format
rules:
  - { type: HEADER, pattern: '^\[(?<timestamp>{time})\] (?<logger>[\w.-]+)\.(?<level>{level}|NOTICE|ALERT|EMERGENCY): ', variable: true, next: message }
fields:
  timestamp: time
  level: level
tests:
  - text: '[2025-04-01T10:00:00.120000+02:00] production.ERROR: payment refused [] []'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: error, logger: production, message: 'payment refused [] []' }
