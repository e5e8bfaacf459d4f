title: A fill goes missing
about: The client notices the gap, asks for the fill again, and books it once.
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - fault: withhold
  - trade: {side: sell, shares: 100, price: 10.00}
  - send: heartbeat
  - wait_for: resend_request
  - expect: {report: partial_fill, shares: 100, resent: true}
  - check: {filled: 100, leaves: 200, otherwise: resent fill not booked once}
