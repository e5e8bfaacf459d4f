title: The same order twice in five seconds
about: The second is rejected, and the first stays open.
steps:
  - risk: {duplication: {window_s: 5}}
  - order: {side: buy, shares: 100, price: 9.90}
  - order: {side: buy, shares: 100, price: 9.90}
  - expect: {report: rejected, reason: duplication}
  - check: {order: B, status: rejected}
  - check: {order: A, status: open, otherwise: reject applied to the wrong order}
