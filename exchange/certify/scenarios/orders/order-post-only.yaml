title: A Post-Only order adds liquidity
steps:
  - order: {side: buy, shares: 100, price: 10.00, type: post_only}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: {report: fill, price: 10.00}
  - check: filled
