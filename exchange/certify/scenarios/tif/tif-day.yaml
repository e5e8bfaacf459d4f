title: A day order expires at the close
start: 15:45:00
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - clock: 16:00:01
  - expect: expired
  - check: {status: expired, leaves: 0, otherwise: expiry ignored}
