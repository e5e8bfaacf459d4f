title: A buy above the upper LULD band
steps:
  - risk: {market_impact: true}
  - bands: 10.00
  - order: {side: buy, shares: 100, price: 10.60}
  - expect: {report: rejected, reason: market_impact}
  - check: rejected
