title: A primary peg follows the bid
steps:
  - quote: {bid: 10.00, ask: 10.05}
  - order: {side: buy, shares: 100, type: primary_peg}
  - quote: {bid: 10.02, ask: 10.05}
  - trade: {side: sell, shares: 100, price: 10.02}
  - expect: {report: fill, price: 10.02}
  - check: {status: filled, average_price: 10.02}
