title: Reconnect after a dropped link
about: The client continues its sequence numbers, and can still cancel its order.
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - fault: drop_link
  - logon: continue
  - cancel: A
  - expect: canceled
  - check: canceled
