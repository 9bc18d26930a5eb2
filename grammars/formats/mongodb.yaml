name: mongodb
description: MongoDB's log since 4.4.
when: exists(.t.$date) and exists(.s)
fields:
  s: { as: level }
  c: { as: logger }
  ctx: { as: thread }
  attr.remote: { as: client }
  attr.durationMillis: { as: duration_ms, type: duration, format: milliseconds }
tests:
  - text: '{"t":{"$date":"2025-04-01T10:00:00.120+02:00"},"s":"D2", "c":"COMMAND", "id":51803, "ctx":"conn7","msg":"Slow query","attr":{"durationMillis":250}}'
    data: { timestamp: '2025-04-01T08:00:00.120Z', level: D2, severity: debug, message: Slow query, logger: COMMAND, thread: conn7, duration_ms: 250 }
