title: Fill or kill
steps:
  - trade: {side: sell, shares: 200, price: 10.00}
  - order: {side: buy, shares: 300, price: 10.00, tif: fok}
  - expect: canceled
  - check: {status: canceled, filled: 0}
  - order: {side: buy, shares: 200, price: 10.00, tif: fok}
  - expect: fill
