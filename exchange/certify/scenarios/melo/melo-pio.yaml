title: Price Improvement Only waits for a midpoint better than its limit
steps:
  - quote: {bid: 10.00, ask: 10.04}
  - trade: {side: buy, shares: 100, price: 10.06, type: melo}
  - order: {side: sell, shares: 100, price: 10.02, type: pio}
  - advance_ms: 1000
  - expect: nothing
  - quote: {bid: 10.00, ask: 10.06}
  - advance_ms: 500
  - expect: {report: fill, price: 10.03}
  - check: {status: filled, average_price: 10.03}
