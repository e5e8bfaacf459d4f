title: The kill switch
about: Open orders are canceled and new ones rejected until the firm is reinstated.
steps:
  - order: {side: buy, shares: 100, price: 9.90}
  - kill
  - expect: {report: canceled, reason: kill_switch}
  - check: {status: canceled, otherwise: unsolicited cancel ignored}
  - order: {side: buy, shares: 100, price: 9.91}
  - expect: {report: rejected, reason: kill_switch}
  - reinstate
  - order: {side: buy, shares: 100, price: 9.92}
  - expect: accepted
