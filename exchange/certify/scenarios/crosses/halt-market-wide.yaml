title: A market-wide circuit breaker
about: The order stays through the fifteen-minute halt, and fills at the reopening.
steps:
  - order: {side: buy, shares: 100, price: 10.00}
  - circuit_breaker: 1
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: nothing
  - clock: 10:15:02
  - expect: fill
  - check: filled
