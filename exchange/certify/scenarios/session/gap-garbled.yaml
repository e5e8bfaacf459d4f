title: A garbled report
about: The client drops the message, stays connected, and recovers it like any other gap.
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - fault: garble
  - trade: {side: sell, shares: 100, price: 10.00}
  - send: heartbeat
  - wait_for: resend_request
  - expect: {report: fill, resent: true}
  - check: {filled: 100, otherwise: garbled fill not recovered}
