title: A good-till-cancelled order outlives the day
steps:
  - order: {side: buy, shares: 100, price: 9.90, tif: gtc}
  - clock: 20:00:01
  - expect: nothing
  - check: {status: open, leaves: 100}
