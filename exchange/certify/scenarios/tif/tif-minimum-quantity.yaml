title: Immediate or cancel with a minimum quantity
steps:
  - trade: {side: sell, shares: 100, price: 10.00}
  - order: {side: buy, shares: 300, price: 10.00, tif: ioc, min_quantity: 200}
  - expect: canceled
  - check: {status: canceled, filled: 0}
