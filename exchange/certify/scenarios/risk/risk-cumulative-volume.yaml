title: Too many routable shares in five seconds
steps:
  - risk: {cumulative_volume: {shares: 500}}
  - order: {side: buy, shares: 300, price: 9.90, route: SCAN}
  - expect: accepted
  - order: {side: buy, shares: 300, price: 9.91, route: SCAN}
  - expect: {report: rejected, reason: cumulative_volume}
  - check: rejected
