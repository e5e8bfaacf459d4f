title: An order is lost on its way
about: >
  The client resends it under its first number with PossDupFlag, or gap-fills it as stale.
  It must not send it as a new message.
steps:
  - fault: lose
  - order: {side: buy, shares: 100, price: 9.90}
  - order: {side: buy, shares: 200, price: 9.91}
  - wait_for: resend
