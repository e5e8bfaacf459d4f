title: A replace over the share size limit
about: The original order stands.
steps:
  - risk: {share_size: 500}
  - order: {side: buy, shares: 500, price: 9.90}
  - replace: {shares: 600}
  - expect: {report: cancel_rejected, reason: share_size}
  - check: {status: open, leaves: 500, otherwise: replace assumed to succeed}
