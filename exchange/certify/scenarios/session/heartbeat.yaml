title: Heartbeats on an idle session
steps:
  - wait_for: heartbeat
