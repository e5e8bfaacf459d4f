title: A trade is broken
about: The client takes the fill back. Its shares do not reopen.
needs: [order_state]
steps:
  - order: {side: buy, shares: 300, price: 10.00}
  - trade: {side: sell, shares: 100, price: 10.00}
  - expect: partial_fill
  - fault: {kind: break_trade, order: A}
  - expect: {report: trade_break, shares: 100}
  - check: {filled: 0, otherwise: trade break not applied}
