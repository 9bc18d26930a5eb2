name: gelf
description: Graylog's GELF.
when: exists(.short_message) and exists(.version)
fields:
  short_message: { as: message }
tests:
  - text: '{"version":"1.1","host":"web1","short_message":"no cart","timestamp":1743494400.12,"level":3}'
    data: { timestamp: '2025-04-01T08:00:00.12Z', severity: error, message: no cart, host: web1 }
