title: A replace is rejected
about: The order keeps its price and its ClOrdID.
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - fault: reject_cancel
  - replace: {price: 9.95}
  - expect: cancel_rejected
  - check: {status: open, price: 9.90, otherwise: replace assumed to succeed}
  - replace: {price: 9.96}
  - expect: replaced
