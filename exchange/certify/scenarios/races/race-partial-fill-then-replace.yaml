title: A partial fill arrives while a replace is pending
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - fault: stall
  - replace: {shares: 500, price: 10.01}
  - expect: pending_replace
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: {report: partial_fill, price: 10.00}
  - clear_faults
  - expect: replaced
  - check: {shares: 500, filled: 100, leaves: 400}
