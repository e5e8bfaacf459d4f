title: A limit too far through the quote
steps:
  - risk: {fat_finger: {percent: 2}}
  - quote: {bid: 9.98, ask: 10.00}
  - order: {side: buy, shares: 100, price: 10.30}
  - expect: {report: rejected, reason: fat_finger}
  - check: rejected
