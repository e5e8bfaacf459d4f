title: A blocked kind of order
steps:
  - risk: {order_type: [short_sale]}
  - order: {side: sell_short, shares: 100, price: 10.10}
  - expect: {report: rejected, reason: order_type}
  - check: rejected
