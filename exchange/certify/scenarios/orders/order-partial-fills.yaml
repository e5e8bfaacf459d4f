title: An order fills in pieces at three prices
steps:
  - trade: {side: sell, shares: 100, price: 10.00}
  - trade: {side: sell, shares: 200, price: 10.03}
  - order: {side: buy, shares: 500, price: 10.07}
  - expect: {report: partial_fill, shares: 100, price: 10.00}
  - expect: {report: partial_fill, shares: 200, price: 10.03}
  - check: {status: open, filled: 300, leaves: 200, otherwise: partial fills not added up}
  - trade: {side: sell, shares: 200, price: 10.07}
  - expect: {report: fill, shares: 200, price: 10.07}
  - check: {status: filled, filled: 500, average_price: 10.04}
