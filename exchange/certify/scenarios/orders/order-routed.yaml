title: A routed order fills on another market
steps:
  - quote: {bid: 9.98, ask: 10.02}
  - order: {side: buy, shares: 100, price: 10.02, route: SCAN}
  - expect: {report: fill, price: 10.02}
  - check: {status: filled, filled: 100}
