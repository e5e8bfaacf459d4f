title: Both sides have a gap
about: The client serves the venue's ResendRequest while its own is open.
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - send: test_request
  - fault: withhold
  - trade: {side: sell, shares: 100, price: 10.00}
  - sequence: {venue_forgets: 1}
  - send: heartbeat
  - wait_for: resend_request
  - wait_for: resend
  - check: {filled: 100, otherwise: resent fill not booked once}
