name: json-log
description: The JSON of any other logger, such as slog, logrus, zerolog, winston, structlog, Logback or .NET's console.
# A record with a text but no level is a shipper's, and that text has a format of its own.
when: >-
  exists(.level) or exists(.severity) or exists(.levelname) or exists(.level_name) or exists(.lvl) or exists(.log.level)
  or exists(.Level) or exists(.LogLevel) or exists(.@level) or not (exists(.message) or exists(.log) or exists(.msg))
fields:
  Message: { as: message }
  '@message': { as: message }
  fields.message: { as: message }
  event: { as: message }
  '@level': { as: level }
  Category: { as: logger }
  channel: { as: logger }
  target: { as: logger }
  '@module': { as: logger }
tests:
  - text: '{"time":"2025-04-01T08:00:00Z","level":"WARN","msg":"slow","trace_id":"4bf9","status":"late","duration":"1.5s"}'
    data: { timestamp: '2025-04-01T08:00:00Z', severity: warn, message: slow, trace_id: 4bf9, status: null, duration_ms: 1500 }
  - text: '{"EventId":0,"LogLevel":"Critical","Category":"Shop.Cart","Message":"no cart"}'
    data: { severity: fatal, message: no cart, logger: Shop.Cart }
  - text: '{"remote_addr":"192.0.2.10","request_method":"GET","request_uri":"/a","status":"502","request_time":"0.250"}'
    data: { severity: error, client: 192.0.2.10, status: 502, duration_ms: 250 }
