title: A short sale
steps:
  - order: {side: sell_short, shares: 100, price: 10.05}
  - trade: {side: buy, shares: 100, price: 10.05}
  - expect: fill
  - check: filled
