title: Replace twice, then cancel
about: Each request's OrigClOrdID is the ClOrdID of the last one that was accepted.
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - replace: {price: 9.95}
  - expect: {report: replaced, price: 9.95}
  - replace: {shares: 200}
  - expect: {report: replaced, shares: 200}
  - check: {shares: 200, price: 9.95}
  - cancel: A
  - expect: canceled
