name: bunyan
description: The JSON of Node's bunyan.
when: .v == 0 and exists(.name) and .level >= 10
fields:
  name: { as: app }
  component: { as: logger }
  req.remoteAddress: { as: client }
  req.method: { as: method }
  req.url: { as: path }
  res.statusCode: { as: status }
tests:
  - text: '{"name":"shop","hostname":"web1","pid":7,"level":40,"msg":"cart 7 is stale","time":"2025-04-01T08:00:00.120Z","v":0}'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: warn, message: cart 7 is stale, app: shop, host: web1, pid: '7' }
