title: The venue cancels an order unasked
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - fault: {kind: cancel_order, order: A}
  - expect: canceled
  - check: {status: canceled, leaves: 0, otherwise: unsolicited cancel ignored}
