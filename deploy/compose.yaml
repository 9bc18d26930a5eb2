# Fluent Bit tails logs/*.log and posts to maxmunch, which prints the masked records. See docs/deploy.md.
name: maxmunch

services:
  maxmunch:
    build: ..
    environment:
      MAXMUNCH_PIPELINES: /etc/maxmunch/pipelines.yaml
    ports:
      # No keys are set, so only this host may reach it.
      - "127.0.0.1:8080:8080"
    volumes:
      - ./pipelines.yaml:/etc/maxmunch/pipelines.yaml:ro
      - maxmunch-data:/data
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # Longer than the 25 seconds that the drain may take.
    stop_grace_period: 30s
    restart: unless-stopped

  fluent-bit:
    image: fluent/fluent-bit:4.2.3
    command: ["-c", "/fluent-bit/etc/fluent-bit.yaml"]
    volumes:
      - ./fluent-bit.yaml:/fluent-bit/etc/fluent-bit.yaml:ro
      - ${LOG_DIR:-./logs}:/var/log/app:ro
      - fluent-bit-state:/var/lib/fluent-bit
    depends_on: [maxmunch]
    restart: unless-stopped

volumes:
  maxmunch-data:
  fluent-bit-state:
