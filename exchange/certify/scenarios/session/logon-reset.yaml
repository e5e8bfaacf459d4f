title: Reset the sequence numbers at logon
steps:
  - logout
  - logon: reset
  - order: {side: buy, shares: 100, price: 9.90}
  - check: open
