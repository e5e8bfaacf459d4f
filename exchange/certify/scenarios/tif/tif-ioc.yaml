title: Immediate or cancel
steps:
  - trade: {side: sell, shares: 100, price: 10.00}
  - order: {side: buy, shares: 300, price: 10.00, tif: ioc}
  - expect: {report: partial_fill, shares: 100}
  - expect: canceled
  - check: {status: canceled, filled: 100, leaves: 0}
