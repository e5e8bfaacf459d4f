title: Market and limit orders in the Opening Cross
about: The limit order is only partly filled, and its rest is canceled.
start: 09:00:00
steps:
  - quote: {bid: 9.98, ask: 10.02}
  - order: {side: buy, shares: 100, type: market, tif: open}
  - order: {side: buy, shares: 300, price: 10.00, tif: open}
  - trade: {side: sell, shares: 200, price: 10.00, cross: open}
  - clock: 09:30:01
  - expect: {order: A, report: fill, price: 10.00}
  - expect: {order: B, report: partial_fill, shares: 100, price: 10.00}
  - expect: {order: B, report: canceled}
  - check: {order: A, status: filled, filled: 100}
  - check: {order: B, status: canceled, filled: 100}
