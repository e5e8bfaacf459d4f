title: A Logout does not set off cancel on disconnect
steps:
  - risk: {cancel_on_disconnect: true}
  - order: {side: buy, shares: 100, price: 9.90}
  - logout
  - logon
  - expect: nothing
  - check: {status: open, otherwise: order forgotten at logout}
