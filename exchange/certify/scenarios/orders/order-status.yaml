title: Ask for an order's status
about: The answer repeats the filled quantity. It is not another fill.
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: partial_fill
  - status: A
  - expect: status
  - check: {filled: 100, leaves: 200, otherwise: status report booked as a fill}
