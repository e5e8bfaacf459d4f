title: Cancel what is left of an order
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: partial_fill
  - cancel: A
  - expect: canceled
  - check: {status: canceled, filled: 100, leaves: 0}
