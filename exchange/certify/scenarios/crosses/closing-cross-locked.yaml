title: An on-close order cannot be canceled after 15:50
start: 15:45:00
steps:
  - quote: {bid: 9.98, ask: 10.02}
  - order: {side: buy, shares: 100, type: market, tif: close}
  - trade: {side: sell, shares: 100, price: 10.00, cross: close}
  - clock: 15:56:00
  - cancel: A
  - expect: cancel_rejected
  - clock: 16:00:01
  - expect: fill
  - check: {status: filled, filled: 100, otherwise: cancel assumed to succeed}
