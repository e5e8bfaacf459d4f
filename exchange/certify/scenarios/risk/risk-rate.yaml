title: Over the message rate
about: Once the window has passed, orders are taken again.
steps:
  - risk: {rate: {window_ms: 1000, per_port: 1}}
  - order: {side: buy, shares: 100, price: 9.90}
  - order: {side: buy, shares: 100, price: 9.91}
  - expect: {report: rejected, reason: rate}
  - check: rejected
  - advance_ms: 1000
  - order: {side: buy, shares: 100, price: 9.92}
  - expect: accepted
