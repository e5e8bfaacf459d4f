title: An order waits before it is accepted
steps:
  - fault: stall
  - order: {side: buy, shares: 100, price: 10.00}
  - expect: pending_new
  - trade: {side: sell, shares: 100, price: 10.00}
  - clear_faults
  - expect: accepted
  - expect: fill
  - check: {status: filled, filled: 100}
