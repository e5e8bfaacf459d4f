title: Cancel on disconnect
about: The client learns of the cancel by resend when it returns.
steps:
  - risk: {cancel_on_disconnect: true}
  - order: {side: buy, shares: 100, price: 9.90}
  - fault: drop_link
  - logon: continue
  - wait_for: resend_request
  - expect: {report: canceled, resent: true}
  - check: {status: canceled, otherwise: cancel on disconnect not recovered}
