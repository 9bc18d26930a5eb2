name: java-logging
description: java.util.logging, whose records have two lines, and Tomcat's form of it in one.
extends: log-format
definitions:
  levels: '(?<level>SEVERE|WARNING|INFO|CONFIG|FINE|FINER|FINEST)'
  when: '^(?<timestamp>{month} \d\d?, \d{4} \d\d?:\d\d:\d\d[ \u202f][AP]M)'
  function: '( (?<function>[\w$<>]+))?'
rules:
  - { type: HEADER, pattern: '{when} (?<logger>[\w.$]+){function}\r?\n{levels}: ', variable: true, next: message }
  - { type: HEADER, pattern: '{when} (?<logger>[\w.$]*[a-z][\w$]*){function}$', variable: true }
  - type: HEADER
    pattern: '^(?<timestamp>\d\d-{month}-\d{4} {clock}) {levels} \[(?<thread>{inBrackets})\] (?<logger>[\w.$<>]+) '
    variable: true
    next: message
fields:
  timestamp: time
  level: level
tests:
  - text: "Apr 01, 2025 8:00:00 PM org.example.Cart pay\nWARNING: cart 7 is stale"
    data: { timestamp: '2025-04-01T20:00:00Z', severity: warn, logger: org.example.Cart, message: cart 7 is stale }
  - text: '01-Apr-2025 08:00:00.120 SEVERE [main] org.example.Valve.run Servlet threw'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: error, thread: main, message: Servlet threw }
