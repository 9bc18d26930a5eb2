name: pino
description: The JSON of Node's pino, also with pino-http.
when: exists(.time) and (.level >= 10 or exists(.level) and exists(.pid) and exists(.hostname))
fields:
  name: { as: logger }
  req.remoteAddress: { as: client }
  req.method: { as: method }
  req.url: { as: path }
  res.statusCode: { as: status }
  responseTime: { as: duration_ms, type: duration, format: milliseconds }
tests:
  - text: '{"level":30,"time":1743494400120,"pid":7,"hostname":"web1","req":{"method":"GET","url":"/carts/7?a=1"},"res":{"statusCode":200},"responseTime":12.5,"msg":"request completed"}'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: info, message: request completed, host: web1, route: /carts/<*>, status: 200, duration_ms: 12.5 }
