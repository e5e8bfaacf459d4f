title: A later fill arrives before a missing one
about: The client gets the second fill twice and the first late, and books each once.
steps:
  - order: {side: buy, shares: 500, price: 10.00}
  - fault: withhold
  - trade: {side: sell, shares: 100, price: 10.00}
  - trade: {side: sell, shares: 200, price: 10.00}
  - wait_for: resend_request
  - expect: {report: partial_fill, shares: 100, resent: true}
  - check: {filled: 300, leaves: 200, otherwise: fills around a gap not booked once each}
