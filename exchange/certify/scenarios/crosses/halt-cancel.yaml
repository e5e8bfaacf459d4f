title: Cancel an order during a halt
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - halt: T1
  - cancel: A
  - expect: canceled
  - check: canceled
