title: A Market Maker Peg is canceled when the quote leaves its limit behind
steps:
  - quote: {bid: 10.00, ask: 10.02}
  - order: {side: buy, shares: 100, price: 9.20, type: market_maker_peg}
  - quote: {bid: 10.25, ask: 10.27}
  - expect: {report: canceled, reason: Defined Limit}
  - check: {status: canceled, otherwise: unsolicited cancel ignored}
