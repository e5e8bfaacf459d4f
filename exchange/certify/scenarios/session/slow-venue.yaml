title: A slow acknowledgement
about: The client waits for it, and does not send the order again.
steps:
  - fault: {kind: delay, delay_ms: 1000}
  - order: {side: buy, shares: 100, price: 9.90}
  - expect: accepted
  - check: open
