title: Cancel an order
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - cancel: A
  - expect: canceled
  - check: {status: canceled, leaves: 0}
