name: klog
description: Kubernetes' klog and Google's glog.
extends: log-format
rules:
  - type: HEADER
    pattern: '^(?<level>[IWEF])(?<timestamp>(\d\d){2,4} {clock}) +(?<thread>[\da-fx]+) (?<source>[^ \]\r\n]+:\d+)\] ?'
    variable: true
    next: message
fields:
  timestamp: { type: time, format: year-first }
  level: level
tests:
  - text: 'E20250401 08:00:00.123456    4711 pump.go:12] cannot sync'
    data: { timestamp: '2025-04-01T08:00:00.123456Z', severity: error, thread: '4711', source: 'pump.go:12', message: cannot sync }
  - text: 'I0401 08:00:00.123456       1 pump.go:12] peer left state ERROR'
    data: { severity: info }
