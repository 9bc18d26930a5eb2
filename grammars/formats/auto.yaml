# What `auto` stands for. For each record, the first format that fits without a warning wins.
formats:
  # JSON
  - ecs
  - journald
  - mongodb
  - serilog
  - bunyan
  - pino
  - caddy
  - zap
  - gelf
  - cloudtrail
  - json-log
  # Containers
  - cri
  # Requests and flows
  - access-log
  - haproxy
  - envoy
  - squid
  - gin
  - aws-elb
  - aws-s3
  - aws-flow
  - aws-cloudfront
  - w3c
  # Servers
  - nginx-error
  - apache-error
  - postgresql
  - mysql
  - redis
  - clickhouse
  - sqlserver
  - auditd
  - sshd
  # Languages
  - klog
  - logcat
  - spring-boot
  - java-logging
  - log4j
  - python-logging
  - zap-console
  - go-log
  - ruby-logger
  - rust-log
  - dotnet
  - monolog
  - php
  # These take many kinds of line.
  - syslog
  - logfmt
  - general

# The last takes any line. Of the messages that another format wraps, it takes only those that open with a header of their own.
innerHeader: '\[?\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d\S* +\[?([A-Z]+[\]!: ]|[a-z]+\])|\[(?i:trace|debug|info|notice|warn(ing)?|error|crit|fatal) *\]'

# In a list, these names have one type in every built-in. Those with `as` are the usual names of JSON members and of keys.
fields:
  level: string
  message: { type: string, event: true }
  host: string
  app: string
  pid: string
  logger: string
  thread: string
  trace_id: string
  span_id: string
  client: string
  user: string
  method: string
  path: string
  status: integer
  bytes: integer
  duration_ms: number

  severity: { as: level }
  msg: { as: message }
  hostname: { as: host }
  service: { as: app }
  service.name: { as: app }
  logger_name: { as: logger }
  loggerName: { as: logger }
  thread_name: { as: thread }
  threadName: { as: thread }
  traceId: { as: trace_id }
  traceID: { as: trace_id }
  TraceId: { as: trace_id }
  spanId: { as: span_id }
  spanID: { as: span_id }
  SpanId: { as: span_id }
  client_ip: { as: client }
  remote_addr: { as: client }
  remote_ip: { as: client }
  remote_user: { as: user }
  request_method: { as: method }
  request_uri: { as: path }
  uri: { as: path }
  status_code: { as: status }
  statusCode: { as: status }
  response_code: { as: status }
  body_bytes_sent: { as: bytes }
  bytes_sent: { as: bytes }
  request_time: { as: duration_ms, type: duration, format: seconds }
  # These count only with a unit, as in 1.5ms.
  duration: { as: duration_ms, type: duration }
  latency: { as: duration_ms, type: duration }
