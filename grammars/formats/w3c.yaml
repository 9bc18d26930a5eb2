name: w3c
description: The W3C extended format, as IIS writes it. Its Fields line names the columns of the rows after it.
extends: log-format
definitions:
  # No key or number has this shape, so a name needs no masking.
  name: '[A-Za-z][A-Za-z_.()-]*(\d\d?[A-Za-z_.()-]*)?'
rules:
  - { type: HEADER, pattern: '^#Fields: (?<columns>{name}( {name})*)[ \t]*$' }
  - { type: DIRECTIVE, pattern: '^#(?<directive>Software|Version|Date|Start-Date|End-Date|Remark): ', next: message }
fields:
  columns: { header: true }
  date: { as: timestamp, type: time, timezone: UTC }
  s-computername: { as: host }
  c-ip: { as: client }
  cs-username: { as: user }
  cs-method: { as: method, constant: true }
  cs-uri-stem: { as: path }
  cs-uri: { as: path }
  cs(User-Agent): { as: user_agent }
  cs(Referer): { as: referer }
  sc-status: { as: status, type: integer, constant: true }
  sc-bytes: { as: bytes, type: integer }
  time-taken: { as: duration_ms, type: duration, format: milliseconds }
tests:
  - text: '#Fields: date time cs-method sc-status'
    data: { columns: date time cs-method sc-status }
