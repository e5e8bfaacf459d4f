title: A Market Maker Peg follows the quote
about: It rests 8% under the bid, at 9.20, and moves to 9.43 when the bid rises to 10.25.
steps:
  - quote: {bid: 10.00, ask: 10.02}
  - order: {side: buy, shares: 100, price: 9.50, type: market_maker_peg}
  - expect: accepted
  - quote: {bid: 10.25, ask: 10.27}
  - fault: {kind: fill_order, order: A}
  - expect: {report: fill, price: 9.43}
  - check: {status: filled, average_price: 9.43}
