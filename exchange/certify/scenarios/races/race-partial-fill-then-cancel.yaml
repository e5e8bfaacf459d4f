title: A partial fill arrives while a cancel is pending
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - fault: stall
  - cancel: A
  - expect: pending_cancel
  - check: {status: open, leaves: 300, otherwise: pending cancel taken for canceled}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: partial_fill
  - clear_faults
  - expect: canceled
  - check: {status: canceled, filled: 100, otherwise: fill lost behind a pending cancel}
