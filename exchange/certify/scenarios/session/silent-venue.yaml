title: The venue goes silent
about: After HeartBtInt and a margin with nothing received, the client sends a TestRequest.
steps:
  - fault: stop_heartbeats
  - wait_for: test_request
  - clear_faults
  - send: heartbeat
