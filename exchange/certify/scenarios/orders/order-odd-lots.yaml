title: Fills in odd lots
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - fault: {kind: fill_order, order: A, pieces: [1, 37, 62]}
  - expect: {report: partial_fill, shares: 1}
  - expect: {report: partial_fill, shares: 37}
  - expect: {report: fill, shares: 62}
  - check: {status: filled, filled: 100}
