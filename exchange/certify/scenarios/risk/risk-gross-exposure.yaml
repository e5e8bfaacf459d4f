title: Over the gross exposure limit
about: The order that would pass the limit is rejected, and the open one is canceled.
steps:
  - risk: {gross_exposure: {open: 5000, cancel_open: true}}
  - order: {side: buy, shares: 300, price: 9.90}
  - order: {side: buy, shares: 300, price: 9.91}
  - expect: {order: B, report: rejected, reason: gross_exposure}
  - expect: {order: A, report: canceled}
  - check: {order: A, status: canceled, otherwise: unsolicited cancel ignored}
