title: Market and limit orders in the Closing Cross
about: The limit order is away from the closing price, and is canceled.
start: 15:45:00
steps:
  - quote: {bid: 9.98, ask: 10.02}
  - order: {side: sell, shares: 200, type: market, tif: close}
  - order: {side: sell, shares: 100, price: 10.20, tif: close}
  - trade: {side: buy, shares: 200, price: 10.00, cross: close}
  - clock: 16:00:01
  - expect: {order: A, report: fill, price: 10.00}
  - expect: {order: B, report: canceled}
  - check: {order: A, status: filled, filled: 200}
  - check: {order: B, status: canceled, filled: 0}
