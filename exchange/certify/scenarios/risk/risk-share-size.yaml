title: Over the share size limit
steps:
  - risk: {share_size: 500}
  - order: {side: buy, shares: 600, price: 9.90}
  - expect: {report: rejected, reason: share_size}
  - check: rejected
