title: A refused Logon
about: The client tries again, and its sequence numbers still work.
steps:
  - fault: refuse_logon
  - logout
  - logon: {refused: true}
  - logon
