title: A restricted symbol
steps:
  - risk: {restricted_stock: {restricted: [$symbol]}}
  - order: {side: buy, shares: 100, price: 9.90}
  - expect: {report: rejected, reason: restricted_stock}
  - check: rejected
