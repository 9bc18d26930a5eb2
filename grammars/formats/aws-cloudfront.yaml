name: aws-cloudfront
description: The standard logs of Amazon CloudFront. They are in the W3C format, with times in seconds.
extends: log-format
rules:
  - { type: HEADER, pattern: '^#Fields: (?<columns>date time x-edge-location( [A-Za-z()-]+)*)[ \t]*$' }
fields:
  columns: { header: true }
  date: { as: timestamp, type: time, timezone: UTC }
  sc-bytes: { as: bytes, type: integer }
  c-ip: { as: client }
  cs-method: { as: method, constant: true }
  cs-uri-stem: { as: path }
  sc-status: { as: status, type: integer, constant: true }
  cs(Referer): { as: referer }
  cs(User-Agent): { as: user_agent }
  x-host-header: { as: vhost }
  time-taken: { as: duration_ms, type: duration, format: seconds }
tests:
  - text: '#Fields: date time x-edge-location sc-bytes'
    data: { columns: date time x-edge-location sc-bytes }
