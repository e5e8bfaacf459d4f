title: Replace a partly filled order
about: OrderQty on a replace includes the shares that have filled.
steps:
  - order: {side: buy, shares: 1000, price: 10.00}
  - trade: {side: sell, shares: 400, price: 10.00}
  - expect: partial_fill
  - replace: {shares: 1000, price: 10.01}
  - expect: replaced
  - check: {filled: 400, leaves: 600}
  - trade: {side: sell, shares: 600, price: 10.01}
  - expect: {report: fill, shares: 600}
  - check: {status: filled, filled: 1000}
