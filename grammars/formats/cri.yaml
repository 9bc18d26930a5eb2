name: cri
description: A whole line of a container, as containerd and CRI-O write it. To join lines that they have split, use unwrap.
extends: log-format
rules:
  - { type: HEADER, pattern: '^(?<timestamp>{date}T{clock}{offset}) (?<stream>stdout|stderr) F ', variable: true, next: message }
fields:
  timestamp: time
  message: { event: true, rest: true, wraps: true }
tests:
  - text: '2025-04-01T08:00:00.123456789Z stderr F cart 7 is stale'
    data: { timestamp: '2025-04-01T08:00:00.123456789Z', stream: stderr, message: cart 7 is stale }
