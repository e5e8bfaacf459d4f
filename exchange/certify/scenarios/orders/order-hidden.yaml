title: A non-displayed order yields to a displayed one
steps:
  - order: {side: buy, shares: 100, price: 10.00, type: hidden}
  - trade: {side: buy, shares: 100, price: 10.00}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: nothing
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: fill
  - check: filled
