name: spring-boot
description: The console and the files of Spring Boot.
extends: log-format
rules:
  # The application's name and the IDs of a trace are there since version 3.
  - type: HEADER
    pattern: >-
      ^(?<timestamp>{time}) +(?<level>{level}) (\[[\w,-]*\] )?(?<pid>\d+) --- (\[(?<app>[\w.-]+)\] (\[[A-Za-z][A-Za-z_]*\] (?=\[))?)?\[ *(?<thread>[^\] \r\n]{inBrackets})\](
      \[((?<trace_id>[\da-f]+)-(?<span_id>[\da-f]+)| +)\])? (?<logger>{bare}) +: ?
    variable: true
    next: message
fields:
  timestamp: time
  level: level
tests:
  - text: '2025-04-01 08:00:00.120  WARN 4711 --- [           main] c.e.shop.CartService                     : cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, pid: '4711', thread: main, logger: c.e.shop.CartService, message: cart 7 is stale }
  - text: '2025-04-01T08:00:00.120Z ERROR 1 --- [shop] [nio-8080-exec-1] [803b448a0489f840-3425f23bb2432450] c.e.shop.Cart : no cart'
    data: { app: shop, thread: nio-8080-exec-1, trace_id: 803b448a0489f840, span_id: 3425f23bb2432450, message: no cart }
