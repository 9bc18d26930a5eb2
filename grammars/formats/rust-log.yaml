name: rust-log
description: Rust's env_logger, and the default format of tracing-subscriber.
extends: log-format
definitions:
  levels: '(?<level>TRACE|DEBUG|INFO|WARN|ERROR)'
  target: '(?<logger>[a-z_][a-z_\d]*(::[a-z_\d]+)*)'
  span: '[\w.-]+\{[^}\r\n]*\}'
rules:
  - { type: HEADER, pattern: '^\[((?<timestamp>{time}) )?{levels} +{target}\] ', variable: true, next: message }
  # Its times have six digits, and its levels five places.
  - type: HEADER
    pattern: '^(?<timestamp>{date}T\d\d:\d\d:\d\d\.\d{6}Z)  ?{levels} ((?<span>{span}(:({span}|\w+))*): )?{target}: '
    variable: true
    next: message
fields:
  timestamp: time
  level: level
tests:
  - text: '[2025-04-01T08:00:00Z WARN  shop::cart] cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: warn, logger: 'shop::cart', message: cart 7 is stale }
  - text: '2025-04-01T08:00:00.120000Z  INFO pay{id=7}: shop::cart: paid'
    data: { severity: info, span: 'pay{id=7}', logger: 'shop::cart', message: paid }
