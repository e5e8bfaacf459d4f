title: A fill while the client is away
about: The venue's Logon shows a gap, and the client recovers the fill.
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - fault: drop_link
  - trade: {side: sell, shares: 100, price: 10.00}
  - logon: continue
  - wait_for: resend_request
  - expect: {report: fill, resent: true}
  - check: {status: filled, filled: 100, otherwise: missed fill not recovered}
