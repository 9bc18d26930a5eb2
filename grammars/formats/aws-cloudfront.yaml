name: aws-cloudfront
description: The standard logs of Amazon CloudFront. They are in the W3C format, with times in seconds.
extends: log-format
rules:
  - { type: HEADER, pattern: '^#Fields: (?<columns>date time x-edge-location( [A-Za-z()-]+)*)[ \t]*$' }
  # A file that has been cut has no header, but the usual columns.
  - type: REQUEST
    pattern: >-
      ^(?<timestamp>{date}\t{clock})\t[A-Z]{3}\d[\w-]*\t(?<bytes>\d+)\t(?<client>{address})\t(?<method>[A-Z]+)\t[\w.-]+\t(?<path>{bare})\t(000|(?<status>\d{3}))\t
    variable: true
    next: extra
fields:
  columns: { header: true }
  timestamp: { type: time, timezone: UTC }
  bytes: integer
  status: { type: integer, constant: true }
  method: { constant: true }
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
