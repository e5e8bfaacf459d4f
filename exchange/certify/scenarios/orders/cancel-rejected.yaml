title: A cancel is rejected
about: The order is still live. A second cancel names the order, not the first cancel.
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - fault: reject_cancel
  - cancel: A
  - expect: cancel_rejected
  - check: {status: open, leaves: 100, otherwise: cancel assumed to succeed}
  - cancel: A
  - expect: canceled
