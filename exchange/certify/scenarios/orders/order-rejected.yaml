title: An order is rejected
about: The client closes the order, and does not send it again.
steps:
  - fault: reject_order
  - order: {side: buy, shares: 100, price: 9.90}
  - expect: rejected
  - check: {status: rejected, leaves: 0, otherwise: reject ignored}
