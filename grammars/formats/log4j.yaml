name: log4j
description: The usual patterns of Log4j and Logback, also as WildFly, Quarkus, Hadoop and Spark set them.
extends: log-format
definitions:
  when: '^((?<timestamp>{time})|(?<clock>{clock}))'
  thread: '\[(?<thread>([^\[\]\r\n]|\[{inBrackets}\])*)\]'
  class: '[\w$]+(\.[\w$]+)*\.[A-Z][\w$]*'
rules:
  - { type: HEADER, pattern: '{when} {thread} (?<level>{level}) +(?<logger>[\w.$]+) --? ', variable: true, next: message }
  - { type: HEADER, pattern: '{when} (?<level>{level}) +({thread} )?(?<logger>{class})(:| -) ', variable: true, next: message }
  - { type: HEADER, pattern: '{when} (?<level>{level}) +\[(?<logger>[\w.$]+)\] \((?<thread>([^()\r\n]|\([^)\r\n]*\))*)\) ', variable: true, next: message }
  - { type: HEADER, pattern: '^(?<timestamp>\d\d/\d\d/\d\d {clock}) (?<level>{level}) (?<logger>[\w.$]+): ', variable: true, next: message }
fields:
  timestamp: { type: time, format: year-first }
  level: level
tests:
  - text: '2025-04-01 08:00:00,120 [main] WARN  c.e.shop.Cart - cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, thread: main, logger: c.e.shop.Cart, message: cart 7 is stale }
  - text: '08:00:00,120 INFO  [org.jboss.as] (Controller Boot Thread) started'
    data: { clock: '08:00:00,120', timestamp: null, logger: org.jboss.as, thread: Controller Boot Thread, message: started }
  - text: '25/04/01 08:00:00 ERROR Executor: no task'
    data: { timestamp: '2025-04-01T08:00:00Z', logger: Executor, message: no task }
