title: A system hours order trades before the open and expires at 20:00
start: 08:00:00
steps:
  - order: {side: buy, shares: 300, price: 10.00, tif: extended}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: partial_fill
  - clock: 19:59:00
  - expect: nothing
  - clock: 20:00:01
  - expect: expired
  - check: {status: expired, filled: 100}
