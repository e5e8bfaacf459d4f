title: An immediate-or-cancel order waits for the Halt Cross
about: It is not canceled at once, as it would be in continuous trading.
steps:
  - halt: T1
  - resume
  - order: {side: buy, shares: 300, price: 10.00, tif: ioc}
  - check: {status: open, otherwise: IOC assumed to be finished}
  - trade: {side: sell, shares: 100, price: 10.00}
  - clock: 10:05:02
  - expect: {report: partial_fill, shares: 100}
  - expect: canceled
  - check: {status: canceled, filled: 100}
