# Every shipper in this folder posts to /v1/pipelines/app. docs/records.md describes the file and HTTP sinks.
pipelines:
  app:
    grammar: log
    mask: [secrets, personal]
    sink: stdout
