name: journald
description: What `journalctl -o json` prints.
when: exists(.__REALTIME_TIMESTAMP) or exists(._SYSTEMD_UNIT) or exists(.SYSLOG_IDENTIFIER)
fields:
  MESSAGE: { as: message }
  _HOSTNAME: { as: host }
  SYSLOG_IDENTIFIER: { as: app }
  _COMM: { as: app }
  _PID: { as: pid }
  _SYSTEMD_UNIT: { as: unit }
tests:
  - text: '{"__REALTIME_TIMESTAMP":"1743494400120000","PRIORITY":"3","_HOSTNAME":"web1","SYSLOG_IDENTIFIER":"shop","_PID":"7","_SYSTEMD_UNIT":"shop.service","MESSAGE":"no cart"}'
    data: { timestamp: '2025-04-01T08:00:00.120000Z', severity: error, message: no cart, host: web1, app: shop, pid: '7', unit: shop.service }
