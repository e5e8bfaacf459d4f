title: An order with reserve size
steps:
  - order: {side: buy, shares: 500, price: 10.00, reserve: 100}
  - trade: {side: sell, shares: 300, price: 10.00}
  - expect: {report: partial_fill, shares: 100}
  - check: {filled: 300, leaves: 200}
