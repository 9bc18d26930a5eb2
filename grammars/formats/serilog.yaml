name: serilog
description: Serilog's compact JSON, and that of its JsonFormatter.
when: exists(.@t) or exists(.MessageTemplate)
fields:
  '@m': { as: message }
  RenderedMessage: { as: message }
  '@mt': { as: message }
  MessageTemplate: { as: message }
  '@l': { as: level, default: Information }
  '@tr': { as: trace_id }
  '@sp': { as: span_id }
  SourceContext: { as: logger }
  Properties.SourceContext: { as: logger }
  MachineName: { as: host }
  RequestMethod: { as: method }
  RequestPath: { as: path }
  StatusCode: { as: status }
  Elapsed: { as: duration_ms, type: duration, format: milliseconds }
tests:
  - text: '{"@t":"2025-04-01T08:00:00.1200000Z","@mt":"Saved cart {Id}","Id":7,"SourceContext":"Shop.Cart"}'
    data: { timestamp: '2025-04-01T08:00:00.1200000Z', severity: info, message: 'Saved cart {Id}', logger: Shop.Cart }
  - text: '{"Timestamp":"2025-04-01T10:00:00.1200000+02:00","Level":"Warning","MessageTemplate":"Stale cart"}'
    data: { level: Warning, severity: warn, message: Stale cart }
