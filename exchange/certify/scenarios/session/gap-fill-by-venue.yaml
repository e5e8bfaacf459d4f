title: The venue answers with a gap fill
about: Nothing in the gap is worth resending. The client accepts the SequenceReset and trades on.
steps:
  - sequence: {venue_skips: 5}
  - send: heartbeat
  - wait_for: resend_request
  - order: {side: buy, shares: 100, price: 9.90}
  - check: {status: open, otherwise: gap fill not applied}
