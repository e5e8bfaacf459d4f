title: The venue asks for session messages again
about: The client answers the ResendRequest with a gap fill.
steps:
  - send: test_request
  - send: test_request
  - sequence: {venue_forgets: 2}
  - order: {side: buy, shares: 100, price: 9.90}
  - wait_for: resend
