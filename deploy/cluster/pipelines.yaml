# The replicas and the workers read the same file. Results go to the subject maxmunch.results.app.
pipelines:
  app:
    grammar: log
    mask: [secrets, personal]
    sink: nats
