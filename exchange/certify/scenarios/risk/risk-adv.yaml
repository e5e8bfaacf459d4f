title: Too large a part of the average daily volume
steps:
  - risk: {adv: {percent: 0.05}}
  - order: {side: buy, shares: 600, price: 9.90}
  - expect: {report: rejected, reason: adv}
  - check: rejected
