title: A Market Maker Peg whose limit is outside the Designated Percentage
steps:
  - quote: {bid: 10.00, ask: 10.02}
  - order: {side: buy, shares: 100, price: 9.00, type: market_maker_peg}
  - expect: {report: rejected, reason: Designated Percentage}
  - check: rejected
