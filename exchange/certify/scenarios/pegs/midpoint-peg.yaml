title: A midpoint peg follows the quote
steps:
  - quote: {bid: 10.00, ask: 10.04}
  - order: {side: buy, shares: 100, type: midpoint_peg}
  - quote: {bid: 10.02, ask: 10.05}
  - trade: {side: sell, shares: 100, price: 10.02}
  - expect: {report: fill, price: 10.035}
  - check: {status: filled, average_price: 10.035, otherwise: sub-penny price not kept}
