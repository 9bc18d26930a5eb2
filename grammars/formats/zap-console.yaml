name: zap-console
description: The console encoder of Go's zap, whose parts are between tabs.
extends: log-format
rules:
  - type: HEADER
    pattern: >-
      ^(?<timestamp>{time})\t(\x1b\[\d+m)?(?<level>(?i:debug|info|warn|error|d?panic|fatal))(\x1b\[0m)?\t(((?<logger>[\w.-]+)\t)?(?<caller>{bare}\.go:\d+)\t)?
    variable: true
    next: message
modes:
  message:
    - { type: MESSAGE, pattern: '(?<logger>[\w.-]+)\t(?<message>[^{\r\n].*)', variable: true }
fields:
  timestamp: time
  level: level
tests:
  - text: "2025-04-01T10:00:00.120+0200\tWARN\tcart\tshop/cart.go:12\tcart is stale\t{\"id\": 7}"
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, logger: cart, caller: 'shop/cart.go:12', message: "cart is stale\t{\"id\": 7}" }
  - text: "2025-04-01T08:00:00Z\tINFO\tsetup\tstarting manager"
    data: { logger: setup, message: starting manager }
