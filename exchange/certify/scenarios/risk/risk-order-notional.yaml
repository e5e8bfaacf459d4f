title: Over the limit on one order's value
steps:
  - risk: {order_notional: 5000}
  - order: {side: buy, shares: 600, price: 10.00}
  - expect: {report: rejected, reason: order_notional}
  - check: rejected
