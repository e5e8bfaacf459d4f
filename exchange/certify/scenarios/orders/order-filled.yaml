title: An order fills at a better price than its limit
steps:
  - trade: {side: buy, shares: 100, price: 10.02}
  - order: {side: sell, shares: 100, price: 10.00}
  - expect: {report: fill, shares: 100, price: 10.02}
  - check: {status: filled, filled: 100, average_price: 10.02}
