name: ecs
description: JSON in the Elastic Common Schema.
when: exists(.ecs.version) and exists(.@timestamp)
fields:
  host.hostname: { as: host }
  host.name: { as: host }
  process.pid: { as: pid }
  process.thread.name: { as: thread }
  log.logger: { as: logger }
  trace.id: { as: trace_id }
  span.id: { as: span_id }
  client.ip: { as: client }
  user.name: { as: user }
  http.request.method: { as: method }
  url.path: { as: path }
  http.response.status_code: { as: status }
  http.response.body.bytes: { as: bytes }
  event.duration: { as: duration_ms, type: duration, format: nanoseconds }
tests:
  - text: '{"@timestamp":"2025-04-01T08:00:00.120Z","log.level":"WARN","message":"cart 7 is stale","ecs.version":"1.2.0","service.name":"shop","log":{"logger":"Cart"},"event":{"duration":2500000}}'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, message: cart 7 is stale, app: shop, logger: Cart, duration_ms: 2.5 }
