title: An order waits through a halt and fills in the Halt Cross
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - halt: T1
  - resume
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: nothing
  - clock: 10:05:02
  - expect: {report: fill, price: 10.00}
  - check: {status: filled, filled: 100}
