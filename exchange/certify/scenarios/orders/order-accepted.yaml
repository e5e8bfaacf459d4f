title: A limit order rests
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - expect: accepted
  - check: {status: open, filled: 0, leaves: 100}
