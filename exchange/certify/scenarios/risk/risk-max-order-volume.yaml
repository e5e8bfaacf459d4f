title: A routable order over the maximum volume
steps:
  - risk: {max_order_volume: 500}
  - order: {side: buy, shares: 600, price: 9.90, route: SCAN}
  - expect: {report: rejected, reason: max_order_volume}
  - check: rejected
