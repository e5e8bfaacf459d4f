title: A market order
steps:
  - trade: {side: sell, shares: 100, price: 10.01}
  - order: {side: buy, shares: 100, type: market}
  - expect: {report: fill, price: 10.01}
  - check: {status: filled, average_price: 10.01}
