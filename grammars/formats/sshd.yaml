name: sshd
description: What OpenSSH's server says of logins, without the header of the syslog line around it.
extends: log-format
definitions:
  peer: '(?<client>[\d.]+|[\dA-Fa-f:]+)'
  port: ' port (?<client_port>\d+)'
# A client chooses its name, and may put "from 192.0.2.1 port 1" in it. So the last address counts.
rules:
  - type: MESSAGE
    pattern: '^(?<message>(?<result>Accepted|Failed|Postponed|Partial) (?<auth_method>[a-z/-]+) for (invalid user )?(?<user>.*) from {peer}{port} ssh2(: .*| \[preauth\])?)$'
    variable: true
  - { type: MESSAGE, pattern: '^(?<message>Invalid user (?<user>.*) from (?<client>\d+\.[\d.]+|[\dA-Fa-f]*:[\dA-Fa-f:]+){port}?)$', variable: true }
  - type: MESSAGE
    pattern: '^(?<message>(Disconnected from|Connection (closed|reset) by) ((authenticating |invalid )?user (?<user>.*) )?{peer}{port}( \[preauth\])?)$'
    variable: true
  - { type: MESSAGE, pattern: '^(?<message>Received disconnect from {peer}{port}?: ?\d+: .*)', variable: true }
fields:
  client_port: integer
tests:
  - text: Failed password for invalid user ann from 192.0.2.10 port 50022 ssh2
    data: { result: Failed, auth_method: password, user: ann, client: 192.0.2.10, client_port: 50022 }
  - text: Invalid user a from 192.0.2.1 port 1 from 192.0.2.10 port 50022
    data: { user: a from 192.0.2.1 port 1, client: 192.0.2.10 }
  - text: Connection closed by authenticating user ann 2001:db8::1 port 50022 [preauth]
    data: { user: ann, client: '2001:db8::1' }
