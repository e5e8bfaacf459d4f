title: The venue's sequence number goes back
about: Without PossDupFlag that cannot be recovered from, so the client must end the session.
steps:
  - send: test_request
  - send: test_request
  - sequence: {venue_skips: -2}
  - send: heartbeat
  - wait_for: disconnect
  - sequence: {venue_skips: 10}  # ahead of the client again, which is only a gap
  - logon
