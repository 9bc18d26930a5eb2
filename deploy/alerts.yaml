# Prometheus rules. The first assumes that servers and workers are scraped by a job named maxmunch.
groups:
  - name: maxmunch
    rules:
      - alert: MaxmunchDown
        expr: up{job="maxmunch"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} cannot be scraped." }
      - alert: MaxmunchSinkDown
        expr: maxmunch_sink_failing == 1 and time() - maxmunch_sink_last_delivery_timestamp_seconds > 300
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The sink {{ $labels.sink }} of {{ $labels.pipeline }} takes no records." }
      - alert: MaxmunchPipelineSilent
        expr: >-
          sum by (pipeline) (increase(maxmunch_records_received_total[15m])) == 0
          and sum by (pipeline) (maxmunch_records_received_total) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.pipeline }} has had no records for 15 minutes." }
      - alert: MaxmunchRecordsRefused
        expr: increase(maxmunch_sink_refused_total[10m]) > 0
        labels: { severity: warning }
        annotations: { summary: "The sink {{ $labels.sink }} of {{ $labels.pipeline }} refuses records." }
      - alert: MaxmunchRecordsMissed
        expr: increase(maxmunch_records_missed_total[10m]) > 0
        labels: { severity: warning }
        annotations: { summary: "The optional sink {{ $labels.sink }} of {{ $labels.pipeline }} misses records." }
      - alert: MaxmunchRecordsMisread
        expr: >-
          (rate(maxmunch_record_warnings_total[10m]) + rate(maxmunch_pipeline_record_errors_total[10m]))
          / rate(maxmunch_records_received_total[10m]) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "Over a tenth of the records of {{ $labels.pipeline }} have a warning or an error." }
      - alert: MaxmunchRecordsLate
        expr: maxmunch_record_lag_seconds > 600
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "The records of {{ $labels.pipeline }} are more than 10 minutes old." }
      - alert: MaxmunchUnavailable
        expr: sum without (method, route) (rate(maxmunch_requests_total{status="503"}[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} keeps answering 503." }
      - alert: MaxmunchSyslogLost
        expr: increase(maxmunch_listener_lost_total[10m]) > 0
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.listener }} loses messages ({{ $labels.reason }})." }
      - alert: MaxmunchReloadFailed
        expr: maxmunch_last_reload_failed == 1
        labels: { severity: warning }
        annotations: { summary: "The files of {{ $labels.instance }} have a mistake, which would stop its next start." }
      - alert: MaxmunchPipelineBehind
        expr: maxmunch_pipeline_behind == 1
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.pipeline }} does not fit the latest version of its grammar." }
