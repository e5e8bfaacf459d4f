title: An order expires at its stated time
about: ExpireTime is in UTC, on the market's date.
steps:
  - order: {side: buy, shares: 100, price: 9.90, tif: gtd, until: 19:00:00}
  - clock: 18:59:59
  - expect: nothing
  - clock: 19:00:00
  - expect: expired
  - check: {status: expired, otherwise: expiry ignored}
