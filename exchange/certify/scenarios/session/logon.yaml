title: Log on
about: The client logs on, and stays logged on.
steps:
  - logon
