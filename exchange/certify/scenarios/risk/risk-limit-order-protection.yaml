title: Limit Order Protection
steps:
  - quote: {bid: 9.98, ask: 10.00}
  - order: {side: buy, shares: 100, price: 11.50}
  - expect: {report: rejected, reason: limit_order_protection}
  - check: rejected
