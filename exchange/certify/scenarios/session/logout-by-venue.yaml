title: The venue logs the client out
about: The client answers with a Logout of its own, and can log on again.
steps:
  - fault: {kind: logout, text: certification}
  - wait_for: logout
  - logon
