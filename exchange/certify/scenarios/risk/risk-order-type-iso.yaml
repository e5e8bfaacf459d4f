title: Intermarket sweep orders are blocked
steps:
  - risk: {order_type: [iso]}
  - order: {side: buy, shares: 100, price: 10.00, tif: ioc, iso: true}
  - expect: {report: rejected, reason: order_type}
  - check: rejected
