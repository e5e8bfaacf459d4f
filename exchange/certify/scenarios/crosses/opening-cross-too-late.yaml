title: A market-on-open order after 09:28
start: 09:28:30
steps:
  - order: {side: buy, shares: 100, type: market, tif: open}
  - expect: rejected
  - check: rejected
