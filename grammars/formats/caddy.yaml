name: caddy
description: Caddy's access log.
when: exists(.ts) and exists(.request.uri)
fields:
  request.client_ip: { as: client }
  request.remote_ip: { as: client }
  request.method: { as: method }
  request.host: { as: vhost }
  request.uri: { as: path }
  user_id: { as: user }
  size: { as: bytes }
  duration: { as: duration_ms, type: duration, format: seconds }
tests:
  - text: '{"level":"error","ts":1743494400.12,"logger":"http.log.access","msg":"handled request","request":{"remote_ip":"192.0.2.10","method":"GET","host":"example.com","uri":"/a"},"user_id":"","duration":9.5e-05,"size":157,"status":502}'
    data: { severity: error, client: 192.0.2.10, method: GET, path: /a, status: 502, bytes: 157, duration_ms: 0.095, user: null }
